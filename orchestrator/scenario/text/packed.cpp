#include "orchestrator/scenario/text/packed.hpp"

#include <cstdint>
#include <utility>
#include <vector>

#include <bzlib.h>
#include <fmt/core.h>
#include <lzma.h>
#include <zlib.h>
#include <zstd.h>

#include "common/error.hpp"

namespace tiernet::input {
namespace {

/// The loop that the decompressors share, with its guard against a file that never ends.
class PackedFile : public ByteSource {
 public:
  PackedFile(std::unique_ptr<ByteSource> file, std::string name)
      : file_(std::move(file)), name_(std::move(name)) {}

  std::size_t read(std::span<char> buffer) final {
    std::span<char> room = buffer;
    while (!room.empty()) {
      if (input_.empty()) {
        input_ = std::span(storage_).first(file_->read(storage_));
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
    throw InputError(name_, 0, fmt::format("cannot unpack: {}", cause));
  }

 private:
  static constexpr std::uint64_t kAlwaysAllowed = std::uint64_t{16} << 20;
  static constexpr std::uint64_t kLargestRatio = 400;

  std::unique_ptr<ByteSource> file_;
  std::string name_;
  std::vector<char> storage_ = std::vector<char>(std::size_t{1} << 16);
  std::span<char> input_;
  bool complete_ = false;
  std::uint64_t packed_ = 0;
  std::uint64_t unpacked_ = 0;
};

class GzipFile final : public PackedFile {
 public:
  GzipFile(std::unique_ptr<ByteSource> file, std::string name)
      : PackedFile(std::move(file), std::move(name)) {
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

class XzFile final : public PackedFile {
 public:
  XzFile(std::unique_ptr<ByteSource> file, std::string name)
      : PackedFile(std::move(file), std::move(name)) {
    start();
  }
  XzFile(const XzFile&) = delete;
  XzFile& operator=(const XzFile&) = delete;
  ~XzFile() override { lzma_end(&stream_); }

 private:
  void start() {
    constexpr std::uint64_t kMostMemory = std::uint64_t{1} << 30;
    if (lzma_stream_decoder(&stream_, kMostMemory, 0) != LZMA_OK) throw std::bad_alloc();
  }

  bool unpack(std::span<char>& input, std::span<char>& output) override {
    // Zeros may pad the gap between two streams.
    while (stream_.total_in == 0 && !input.empty() && input[0] == 0) input = input.subspan(1);
    if (stream_.total_in == 0 && input.empty()) return true;
    stream_.next_in = reinterpret_cast<std::uint8_t*>(input.data());
    stream_.avail_in = input.size();
    stream_.next_out = reinterpret_cast<std::uint8_t*>(output.data());
    stream_.avail_out = output.size();
    const lzma_ret status = lzma_code(&stream_, LZMA_RUN);
    if (status == LZMA_MEMLIMIT_ERROR) fail("it needs more than 1 GiB of memory; unpack it first");
    if (status != LZMA_OK && status != LZMA_STREAM_END && status != LZMA_BUF_ERROR)
      fail("damaged xz data");
    input = input.last(stream_.avail_in);
    output = output.last(stream_.avail_out);
    if (status == LZMA_STREAM_END) start();
    return status == LZMA_STREAM_END;
  }

  lzma_stream stream_{};
};

class Bzip2File final : public PackedFile {
 public:
  Bzip2File(std::unique_ptr<ByteSource> file, std::string name)
      : PackedFile(std::move(file), std::move(name)) {
    start();
  }
  Bzip2File(const Bzip2File&) = delete;
  Bzip2File& operator=(const Bzip2File&) = delete;
  ~Bzip2File() override { BZ2_bzDecompressEnd(&stream_); }

 private:
  void start() {
    if (BZ2_bzDecompressInit(&stream_, 0, 0) != BZ_OK) throw std::bad_alloc();
  }

  bool unpack(std::span<char>& input, std::span<char>& output) override {
    stream_.next_in = input.data();
    stream_.avail_in = static_cast<unsigned>(input.size());
    stream_.next_out = output.data();
    stream_.avail_out = static_cast<unsigned>(output.size());
    const int status = BZ2_bzDecompress(&stream_);
    if (status != BZ_OK && status != BZ_STREAM_END) fail("damaged bzip2 data");
    input = input.last(stream_.avail_in);
    output = output.last(stream_.avail_out);
    if (status != BZ_STREAM_END) return false;
    // pbzip2 writes many streams in a row.
    BZ2_bzDecompressEnd(&stream_);
    start();
    return true;
  }

  bz_stream stream_{};
};

bool starts_as_bzip2(std::string_view start) {
  // After the block size comes the mark of a block, or that of the end.
  return start.size() >= 7 && start.starts_with("BZh") &&
         (start.substr(4, 3) == "1AY" || start.substr(4, 3) == "\x17rE");
}

}  // namespace

std::unique_ptr<ByteSource> unpacked(std::unique_ptr<ByteSource> file, const std::string& name,
                                     std::string_view start) {
  if (start.starts_with("\x1f\x8b\x08")) return std::make_unique<GzipFile>(std::move(file), name);
  // The second is the skippable frame with which pzstd begins.
  if (start.starts_with("\x28\xb5\x2f\xfd") || start.starts_with("\x50\x2a\x4d\x18")) {
    return std::make_unique<ZstdFile>(std::move(file), name);
  }
  if (start.starts_with("\xfd\x37zXZ")) return std::make_unique<XzFile>(std::move(file), name);
  if (starts_as_bzip2(start)) return std::make_unique<Bzip2File>(std::move(file), name);
  return file;
}

}  // namespace tiernet::input
