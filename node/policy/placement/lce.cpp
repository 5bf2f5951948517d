#include "node/policy/registry.hpp"

namespace tiernet {
namespace {

class LcePlacement final : public PlacementPolicy {
 public:
  bool keep(const Response& /*response*/) override { return true; }
};

}  // namespace

void add_lce_placement(Registry& registry) {
  registry.add<LcePlacement>(
      {.name = "lce", .summary = "Leaves a copy everywhere on the way back."});
}

}  // namespace tiernet
