#pragma once

#include <cstddef>
#include <filesystem>
#include <memory>
#include <span>
#include <string>

namespace tiernet::input {

class ByteSource {
 public:
  virtual ~ByteSource() = default;

  /// Fills `buffer`, or less of it at the end of the file.
  virtual std::size_t read(std::span<char> buffer) = 0;
};

/// Opens a file, and unpacks gzip, zstd, xz and bzip2 whatever its name.
std::unique_ptr<ByteSource> open_bytes(const std::filesystem::path& file);

/// The start of the unpacked file, for telling its format.
std::string first_bytes(const std::filesystem::path& file, std::size_t count);

}  // namespace tiernet::input
