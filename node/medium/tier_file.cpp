#include "node/medium/tier_file.hpp"

#include <random>

#include <fcntl.h>
#include <linux/magic.h>
#include <sys/vfs.h>

#include "node/medium/aligned_buffer.hpp"
#include "node/medium/tier_format.hpp"

namespace tiernet {
namespace {

std::uint64_t new_salt() {
  std::random_device device;
  return std::uint64_t{device()} << 32 | device();
}

}  // namespace

TierFile::TierFile(std::filesystem::path path, bool allow_direct)
    : path_(std::move(path)),
      file_(open(path_.c_str(), O_RDWR | O_CREAT | O_EXCL | O_CLOEXEC, 0600),
            "cannot create " + path_.string()),
      salt_(new_salt()) {
  direct_ = allow_direct && try_direct_io();

  AlignedBuffer block;
  block.reserve(kBlockSize);
  tier_format::write_file_header({block.data(), kBlockSize}, salt_);
  if (const ssize_t written = pwrite(descriptor(), block.data(), kBlockSize, 0);
      written != kBlockSize) {
    const int error = written < 0 ? errno : ENOSPC;
    unlink(path_.c_str());
    throw std::system_error(error, std::generic_category(), "cannot write " + path_.string());
  }
  if (direct_) {
    constexpr ssize_t kSector = 512;
    read_alignment_ =
        pread(descriptor(), block.data(), kSector, 0) == kSector ? kSector : kBlockSize;
  }
}

TierFile::~TierFile() { unlink(path_.c_str()); }

bool TierFile::try_direct_io() {
  // Newer kernels take the flag on tmpfs, where it means nothing.
  struct statfs system{};
  if (fstatfs(descriptor(), &system) == 0 && system.f_type == TMPFS_MAGIC) return false;
  return fcntl(descriptor(), F_SETFL, O_DIRECT) == 0;
}

}  // namespace tiernet
