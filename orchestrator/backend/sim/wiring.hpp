#pragma once

#include <span>
#include <vector>

#include "orchestrator/scenario/scenario.hpp"

namespace tiernet {

/// The other end of a link.
struct LinkEnd {
  NodeId node = 0;
  FaceId face = 0;
};

/// By NodeId and FaceId.
using Wiring = std::vector<std::vector<LinkEnd>>;

/// Links find their other end by the neighbour's name.
Wiring wire_up(std::span<const RouterConfig> routers);

}  // namespace tiernet
