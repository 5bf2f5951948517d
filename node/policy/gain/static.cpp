#include <algorithm>
#include <utility>

#include "node/policy/gain/choosing_cache.hpp"
#include "node/policy/gain/facts.hpp"
#include "node/policy/support/marginals.hpp"

namespace tiernet {
namespace {

class StaticCache final : public gain::ChoosingCache {
 public:
  StaticCache(Context& context, const Parameters& parameters)
      : ChoosingCache(context, parameters, "static"), random_(context.random("static")) {
    const Facts& facts = context.config().facts;
    if (const auto fact = facts.find(gain::kPlacementFact); fact != facts.end()) {
      for (std::size_t at = 0; at + 1 < fact->second.size(); at += 2) {
        objects_.push_back(static_cast<ObjectKey>(fact->second[at]));
        chances_.push_back(fact->second[at + 1]);
      }
    }
    draw();
    if (std::ranges::any_of(chances_, [](double chance) { return chance < 1; })) {
      context.every(parameters.duration("slot"), [this] { draw(); });
    }
  }

 private:
  void draw() {
    std::vector<ObjectKey> chosen;
    for (const std::size_t index : sample_marginals(chances_, random_.uniform())) {
      chosen.push_back(objects_[index]);
    }
    choose(std::move(chosen));
  }

  Random random_;
  std::vector<ObjectKey> objects_;
  std::vector<double> chances_;
};

}  // namespace

void add_static_cache(Registry& registry) {
  registry.add<StaticCache>({
      .name = "static",
      .summary = "Holds the objects that the scenario's plan.placement gives the node.",
      .parameters = {gain::ChoosingCache::update_parameter("instant"),
                     {.name = "slot",
                      .type = Parameter::Type::duration,
                      .default_value = "5s",
                      .help = "How often a placement with chances is drawn anew.",
                      .min = 0.001}},
      .forwarding = "shortest-path",
      .facts = {gain::kPlacementFact},
  });
}

}  // namespace tiernet
