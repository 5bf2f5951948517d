#include "node/policy/gain/ascent.hpp"

#include <cmath>

#include <gmock/gmock.h>

#include "common/random.hpp"

namespace tiernet::gain {
namespace {

TEST(Ascent, SmoothsOverTheLaterHalfOfTheSlots) {
  Ascent row(2, 1);
  Random random(1);
  std::vector<std::pair<double, double>> history{{}};
  for (std::uint64_t slot = 1; slot <= 30; ++slot) {
    const double length = 0.3 / std::sqrt(static_cast<double>(slot));
    row.credit(random.below(2), 1);
    row.advance({slot, length, true});
    history.emplace_back(length, row[0]);
    double sum = 0;
    double weight = 0;
    for (const auto& [gamma, state] : std::span(history).subspan(slot / 2)) {
      sum += gamma * state;
      weight += gamma;
    }
    ASSERT_NEAR(row.marginals()[0], sum / weight, 1e-12) << slot;
  }
}

TEST(Ascent, AnItemThatIsSplitOffLateIsWhereItWouldHaveBeen) {
  Ascent whole(4, 2);
  Ascent brief(1, 2, 4);
  const std::size_t early = brief.split_off();
  for (std::uint64_t slot = 1; slot <= 5; ++slot) {
    whole.credit(0, 1);
    brief.credit(early, 1);
    whole.advance({slot, 0.1, true});
    brief.advance({slot, 0.1, true});
  }
  const std::size_t late = brief.split_off();
  EXPECT_NEAR(brief.marginals()[early], whole.marginals()[0], 1e-12);
  EXPECT_NEAR(brief.marginals()[late], whole.marginals()[3], 1e-12);
}

}  // namespace
}  // namespace tiernet::gain
