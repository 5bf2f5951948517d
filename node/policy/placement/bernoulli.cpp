#include "node/policy/registry.hpp"

namespace tiernet {
namespace {

class BernoulliPlacement final : public PlacementPolicy {
 public:
  BernoulliPlacement(Context& context, const Parameters& parameters)
      : probability_(parameters.number("p")), random_(context.random("placement")) {}

  bool keep(const Response& /*response*/) override { return random_.chance(probability_); }

 private:
  double probability_;
  Random random_;
};

}  // namespace

void add_bernoulli_placement(Registry& registry) {
  registry.add<BernoulliPlacement>({
      .name = "bernoulli",
      .summary = "Each router on the way back keeps a copy with a fixed probability.",
      .parameters = {{.name = "p", .default_value = "0.2", .help = "The probability.", .max = 1}},
  });
}

}  // namespace tiernet
