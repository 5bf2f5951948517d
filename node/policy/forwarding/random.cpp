#include "node/policy/registry.hpp"

namespace tiernet {
namespace {

class RandomForwarding final : public ForwardingPolicy {
 public:
  explicit RandomForwarding(Context& context) : random_(context.random("forwarding")) {}

  FaceId choose(Request& /*request*/, std::span<const FaceId> allowed) override {
    return allowed[random_.below(allowed.size())];
  }

 private:
  Random random_;
};

}  // namespace

void add_random_forwarding(Registry& registry) {
  registry.add<RandomForwarding>({.name = "random", .summary = "Any allowed next hop, uniformly."});
}

}  // namespace tiernet
