#include "node/policy/registry.hpp"

namespace tiernet {
namespace {

class ShortestPathForwarding final : public ForwardingPolicy {
 public:
  FaceId choose(Request& /*request*/, std::span<const FaceId> allowed) override {
    return allowed.front();
  }
};

}  // namespace

void add_shortest_path_forwarding(Registry& registry) {
  registry.add<ShortestPathForwarding>(
      {.name = "shortest-path", .summary = "The first allowed next hop, in the order of nodes."});
}

}  // namespace tiernet
