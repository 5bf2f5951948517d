#pragma once

#include <cstdint>
#include <vector>

#include "node/model/packets.hpp"

// A packet's views last only for one call. These make them point into `bytes` instead.

namespace tiernet {

inline void copy_views(Interest& interest, std::vector<std::uint8_t>& bytes) {
  bytes.assign(interest.wire.begin(), interest.wire.end());
  bytes.insert(bytes.end(), interest.name.begin(), interest.name.end());
  interest.wire = Bytes(bytes).first(interest.wire.size());
  interest.name = Bytes(bytes).last(interest.name.size());
}

inline void copy_views(Nack& nack, std::vector<std::uint8_t>& bytes) {
  copy_views(nack.interest, bytes);
}

inline void copy_views(Data& data, std::vector<std::uint8_t>& bytes) {
  bytes.assign(data.wire.begin(), data.wire.end());
  data.wire = bytes;
  data.owner = {};
}

}  // namespace tiernet
