#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

#include "node/model/ids.hpp"

namespace tiernet::wire {

inline constexpr std::size_t kDigestSize = 32;

std::array<std::uint8_t, kDigestSize> sha256(Bytes bytes);

}  // namespace tiernet::wire
