#pragma once

#include "node/model/packets.hpp"

// The key of other software's name is a hash, which a second name may share. It only finds
// candidates in the PIT and the store, and the name decides.

namespace tiernet {

inline bool has_hashed_key(const Interest& interest) {
  return !in_catalog(interest.object) && !interest.name.empty();
}
inline bool has_hashed_key(const Data& data) {
  return !in_catalog(data.object) && !data.wire.empty();
}

}  // namespace tiernet
