#include "orchestrator/scenario/text/bytes.hpp"

#include <array>
#include <cerrno>
#include <cstdio>
#include <cstring>
#include <string_view>
#include <utility>
#include <vector>

#include <fmt/core.h>
#include <zlib.h>
#include <zstd.h>

#include "common/error.hpp"
#include "orchestrator/scenario/progress.hpp"

namespace tiernet::input {
namespace {

class PlainFile final : public ByteSource {
 public:
  explicit PlainFile(const std::filesystem::path& file)
      : name_(file.string()), step_("reading " + file.filename().string()) {
    std::error_code ignored;
    const auto status = std::filesystem::status(file, ignored);
    if (is_directory(status)) fail("expected a file, found a folder");
    if (exists(status) && !is_regular_file(status)) {
      fail("expected a regular file, since it is read more than once");
    }
    file_.reset(std::fopen(name_.c_str(), "rbe"));
    if (!file_) fail(std::strerror(errno));
    size_ = std::filesystem::file_size(file, ignored);
  }

  std::size_t read(std::span<char> buffer) override {
    const std::size_t count = std::fread(buffer.data(), 1, buffer.size(), file_.get());
    if (std::ferror(file_.get()) != 0) fail(std::strerror(errno));
    done_ += count;
    if (done_ < size_) {
      show_progress(step_, static_cast<double>(done_) / static_cast<double>(size_));
    }
    return count;
  }

  [[noreturn]] void fail(std::string_view cause) const { throw InputError(name_, 0, cause); }

 private:
  struct Close {
    void operator()(std::FILE* file) const { static_cast<void>(std::fclose(file)); }
  };

  std::string name_;
  std::string step_;
  std::uint64_t size_ = 0;
  std::uint64_t done_ = 0;
  std::unique_ptr<std::FILE, Close> file_;
};

/// The loop that both decompressors share, with its guard against a file that never ends.
class PackedFile : public ByteSource {
 public:
  explicit PackedFile(const std::filesystem::path& file) : file_(file) {}

  std::size_t read(std::span<char> buffer) final {
    std::span<char> room = buffer;
    while (!room.empty()) {
      if (input_.empty()) {
        input_ = std::span(storage_).first(file_.read(storage_));
        if (input_.empty() && complete_) break;
      }
      const std::size_t waiting = input_.size();
      const std::size_t free = room.size();
      complete_ = unpack(input_, room);
      if (waiting == 0 && free == room.size() && !complete_) fail("the file is cut short");
      packed_ += waiting - input_.size();
    }
    unpacked_ += buffer.size() - room.size();
    if (unpacked_ > kAlwaysAllowed && unpacked_ / kLargestRatio > packed_) {
      fail(fmt::format("it grows more than {} times; if that is right, unpack it first",
                       kLargestRatio));
    }
    return buffer.size() - room.size();
  }

 protected:
  /// Advances both spans, and says whether a compressed stream has just ended.
  virtual bool unpack(std::span<char>& input, std::span<char>& output) = 0;

  [[noreturn]] void fail(std::string_view cause) const {
    file_.fail(fmt::format("cannot unpack: {}", cause));
  }

 private:
  static constexpr std::uint64_t kAlwaysAllowed = std::uint64_t{16} << 20;
  static constexpr std::uint64_t kLargestRatio = 400;

  PlainFile file_;
  std::vector<char> storage_ = std::vector<char>(std::size_t{1} << 16);
  std::span<char> input_;
  bool complete_ = false;
  std::uint64_t packed_ = 0;
  std::uint64_t unpacked_ = 0;
};

class GzipFile final : public PackedFile {
 public:
  explicit GzipFile(const std::filesystem::path& file) : PackedFile(file) {
    constexpr int kWithGzipHeader = 16;
    if (inflateInit2(&stream_, MAX_WBITS + kWithGzipHeader) != Z_OK) throw std::bad_alloc();
  }
  GzipFile(const GzipFile&) = delete;
  GzipFile& operator=(const GzipFile&) = delete;
  ~GzipFile() override { inflateEnd(&stream_); }

 private:
  bool unpack(std::span<char>& input, std::span<char>& output) override {
    stream_.next_in = reinterpret_cast<Bytef*>(input.data());
    stream_.avail_in = static_cast<uInt>(input.size());
    stream_.next_out = reinterpret_cast<Bytef*>(output.data());
    stream_.avail_out = static_cast<uInt>(output.size());
    const int status = inflate(&stream_, Z_NO_FLUSH);
    if (status != Z_OK && status != Z_STREAM_END && status != Z_BUF_ERROR) {
      fail(stream_.msg != nullptr ? stream_.msg : "damaged gzip data");
    }
    input = input.last(stream_.avail_in);
    output = output.last(stream_.avail_out);
    // Rotated logs are often several gzip streams in a row.
    if (status == Z_STREAM_END) inflateReset(&stream_);
    return status == Z_STREAM_END;
  }

  z_stream stream_{};
};

class ZstdFile final : public PackedFile {
 public:
  using PackedFile::PackedFile;

 private:
  bool unpack(std::span<char>& input, std::span<char>& output) override {
    ZSTD_inBuffer from{input.data(), input.size(), 0};
    ZSTD_outBuffer to{output.data(), output.size(), 0};
    const std::size_t status = ZSTD_decompressStream(context_.get(), &to, &from);
    if (ZSTD_isError(status) != 0) fail(ZSTD_getErrorName(status));
    input = input.subspan(from.pos);
    output = output.subspan(to.pos);
    return status == 0;
  }

  std::unique_ptr<ZSTD_DCtx, std::size_t (*)(ZSTD_DCtx*)> context_{ZSTD_createDCtx(),
                                                                   ZSTD_freeDCtx};
};

std::string start_of(ByteSource& source, std::size_t count) {
  std::string start(count, '\0');
  start.resize(source.read(start));
  return start;
}

}  // namespace

std::unique_ptr<ByteSource> open_bytes(const std::filesystem::path& file) {
  constexpr std::array<std::pair<std::string_view, std::string_view>, 4> kUnreadable{{
      {"PK\x03\x04", "a zip archive or a spreadsheet; unpack it, or save it as CSV"},
      {"\xd0\xcf\x11\xe0", "a spreadsheet; save it as CSV"},
      {"BZh91AY", "packed with bzip2; unpack it, or use gzip or zstd"},
      {"\xfd\x37zXZ", "packed with xz; unpack it, or use gzip or zstd"},
  }};
  PlainFile probe(file);
  const std::string start = start_of(probe, 8);
  if (start.starts_with("\x1f\x8b\x08")) return std::make_unique<GzipFile>(file);
  // The second is the skippable frame with which pzstd begins.
  if (start.starts_with("\x28\xb5\x2f\xfd") || start.starts_with("\x50\x2a\x4d\x18")) {
    return std::make_unique<ZstdFile>(file);
  }
  for (const auto& [magic, what] : kUnreadable) {
    if (start.starts_with(magic)) probe.fail(fmt::format("this is {}", what));
  }
  return std::make_unique<PlainFile>(file);
}

std::string first_bytes(const std::filesystem::path& file, std::size_t count) {
  return start_of(*open_bytes(file), count);
}

}  // namespace tiernet::input
