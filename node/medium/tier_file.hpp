#pragma once

#include <cstdint>
#include <filesystem>

#include "node/medium/descriptor.hpp"

namespace tiernet {

/// A tier's file from its creation, with its header, until it is removed.
class TierFile {
 public:
  /// Throws std::system_error if the file exists or cannot be made.
  TierFile(std::filesystem::path path, bool allow_direct);
  TierFile(const TierFile&) = delete;
  TierFile& operator=(const TierFile&) = delete;
  ~TierFile();

  [[nodiscard]] const std::filesystem::path& path() const { return path_; }
  [[nodiscard]] int descriptor() const { return file_.get(); }
  [[nodiscard]] bool direct() const { return direct_; }
  /// What the offset and size of a read must be multiples of.
  [[nodiscard]] std::uint64_t read_alignment() const { return read_alignment_; }
  [[nodiscard]] std::uint64_t salt() const { return salt_; }

 private:
  bool try_direct_io();

  std::filesystem::path path_;
  Descriptor file_;
  std::uint64_t salt_;
  bool direct_ = false;
  std::uint64_t read_alignment_ = 1;
};

}  // namespace tiernet
