#pragma once

#include "node/model/config.hpp"
#include "tests/fuzz/targets/script.hpp"

namespace tiernet::fuzz {

inline constexpr FaceId kLinks = 3;
inline constexpr ObjectId kObjects = 12;
/// Origin 0 is beyond two links, 1 is here, 2 is beyond one link, and 3 has no route.
inline constexpr OriginId kOrigins = 4;

/// A router with any policies, tiers, links and faults, and with limits that are soon reached. Its
/// policies may object to it.
RouterConfig choose_router(Script& script);

}  // namespace tiernet::fuzz
