#pragma once

#include <cstddef>
#include <cstdint>
#include <cstring>
#include <string_view>

#include <endian.h>

// The records of the binary traces, for their reader and their detection.

namespace tiernet::input {

template <std::size_t Width>
std::uint64_t little_endian(const char* bytes) {
  std::uint64_t value = 0;
  std::memcpy(&value, bytes, Width);
  return le64toh(value);
}

template <std::size_t Width>
std::uint64_t big_endian(const char* bytes) {
  return __builtin_bswap64(little_endian<Width>(bytes)) >> (64 - 8 * Width);
}

/// u32 seconds, u64 id, u32 size, and i64 place of the object's next request.
inline constexpr std::size_t kOracleRecord = 24;

/// Where a version of vscsiStats has its fields.
struct VscsiRecord {
  std::size_t width;
  char version;
  std::size_t version_at;  ///< The high byte of a u16.
  std::size_t command_at;  ///< u16.
  std::size_t length_at;   ///< u32.

  static constexpr std::size_t kBlockAt = 16;
  static constexpr std::size_t kMicrosecondsAt = 24;

  /// Whether every whole record in `bytes` says that it is of this version.
  [[nodiscard]] bool fits(std::string_view bytes) const {
    for (std::size_t at = 0; at + width <= bytes.size(); at += width) {
      if (bytes[at + version_at] != version || bytes[at + command_at + 1] != 0) return false;
    }
    return bytes.size() >= width;
  }
};

inline constexpr VscsiRecord kVscsi1{32, 1, 15, 12, 4};
inline constexpr VscsiRecord kVscsi2{40, 2, 3, 0, 8};

}  // namespace tiernet::input
