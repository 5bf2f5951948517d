#include "orchestrator/backend/sim/wiring.hpp"

#include <map>
#include <string_view>
#include <utility>

namespace tiernet {

Wiring wire_up(std::span<const RouterConfig> routers) {
  std::map<std::pair<std::string_view, std::string_view>, LinkEnd> ends;
  for (NodeId node = 0; node < routers.size(); ++node) {
    for (FaceId face = 0; face < routers[node].links.size(); ++face) {
      ends[{routers[node].name, routers[node].links[face].neighbour}] = {node, face};
    }
  }
  Wiring wiring(routers.size());
  for (NodeId node = 0; node < routers.size(); ++node) {
    for (const LinkConfig& link : routers[node].links) {
      wiring[node].push_back(ends.at({link.neighbour, routers[node].name}));
    }
  }
  return wiring;
}

}  // namespace tiernet
