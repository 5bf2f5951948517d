#include "node/policy/gain/ascent.hpp"

#include <cmath>
#include <utility>

#include <gmock/gmock.h>

#include "orchestrator/plan/gain.hpp"
#include "tests/orchestrator/plan/instances.hpp"

namespace tiernet::plan {
namespace {

/// What the probes of one slot add up to: each flow's rate is replaced by a Poisson count.
Prices prices_of_a_slot(Model model, double seconds, Random& random) {
  for (Flow& flow : model.flows) {
    const double gap = 1 / std::exchange(flow.rate, 0);
    double time = random.exponential(gap);
    while (time < seconds) {
      ++flow.rate;
      time += random.exponential(gap);
    }
  }
  return routing_prices(model);
}

/// The routers' smoothed rows after 2,000 slots.
Placement smoothed_ascent(const Model& model, double first_step) {
  constexpr double kSlotSeconds = 5;
  std::vector rows(4, tiernet::gain::Ascent(3, 1));
  const auto gather = [&](auto entry) {
    Placement placement;
    for (const Cell& cell : model.cells) placement.push_back(entry(rows[cell.node], cell.item));
    return placement;
  };
  Random random(1);
  for (std::uint64_t slot = 1; slot <= 2000; ++slot) {
    const auto credits = relaxed_gradient(model, prices_of_a_slot(model, kSlotSeconds, random),
                                          gather([](auto& row, Item item) { return row[item]; }));
    for (const Index cell : indices_of(credits)) {
      rows[model.cells[cell].node].credit(model.cells[cell].item, credits[cell]);
    }
    const double length = first_step / std::sqrt(static_cast<double>(slot)) / kSlotSeconds;
    for (auto& row : rows) row.advance({slot, length, true});
  }
  return gather([](auto& row, Item item) { return row.marginals()[item]; });
}

TEST(AdaptiveAscent, NearsTheMaximumOfTheRelaxation) {
  const Model model = six();
  const Prices prices = routing_prices(model);
  const Placement usual = smoothed_ascent(model, 0.1);
  EXPECT_NEAR(relaxed_gain(model, prices, usual), 151.9, 0.3);
  EXPECT_NEAR(gain(model, prices, usual), 121, 1);
  EXPECT_NEAR(relaxed_gain(model, prices, smoothed_ascent(model, 0.01)), 153.35, 0.1);
}

}  // namespace
}  // namespace tiernet::plan
