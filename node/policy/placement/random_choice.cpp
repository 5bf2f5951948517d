#include "node/policy/registry.hpp"
#include "node/policy/support/papers.hpp"
#include "node/policy/support/path_placement.hpp"

namespace tiernet {
namespace {

template <std::uint32_t UnnamedTarget>
class RandomChoicePlacement final : public CountdownPlacement {
 public:
  explicit RandomChoicePlacement(Context& context)
      : CountdownPlacement(context, UnnamedTarget), random_(context.random("placement")) {}

 private:
  std::uint32_t pick(const Request& request) override {
    return 1 + static_cast<std::uint32_t>(random_.below(routers_below(request)));
  }

  Random random_;
};

}  // namespace

void add_random_choice_placement(Registry& registry) {
  registry.add<RandomChoicePlacement<1>>({
      .name = "random-choice",
      .summary = "Leaves one copy, at a random router below the serving node.",
  });
}

void add_crrp_placement(Registry& registry) {
  registry.add<RandomChoicePlacement<0>>({
      .name = "crrp",
      .summary = "As `random-choice`, except that Data which names no router is kept by none.",
      .source = kCrrpPaper,
  });
}

}  // namespace tiernet
