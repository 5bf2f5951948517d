#pragma once

#include <algorithm>
#include <cstdint>
#include <span>

#include "node/model/ids.hpp"

namespace tiernet {

/// Copies `from` to the start of `to`, and gives the rest of `to`. Use this for packets: in GCC 12
/// std::ranges::copy moves constant bytes one at a time.
inline std::span<std::uint8_t> copy_bytes(Bytes from, std::span<std::uint8_t> to) {
  std::copy_n(from.data(), from.size(), to.data());
  return to.subspan(from.size());
}

}  // namespace tiernet
