#include "node/policy/vip/assignment.hpp"

#include <algorithm>
#include <map>

#include <gmock/gmock.h>

#include "common/random.hpp"

namespace tiernet::vip {
namespace {

using Places = std::vector<std::uint64_t>;

/// The oracle: dynamic programming over the places left, which shares nothing with the solver.
double best_total(const Benefits& benefits, const Places& places) {
  std::map<Places, double> reachable{{places, 0.0}};
  for (std::size_t object = 0; object < benefits.objects(); ++object) {
    auto next = reachable;
    for (const auto& [left, total] : reachable) {
      for (std::size_t tier = 0; tier < benefits.tiers; ++tier) {
        if (left[tier] == 0) continue;
        Places after = left;
        --after[tier];
        const double value = total + benefits.values[object * benefits.tiers + tier];
        double& best = next.try_emplace(after, value).first->second;
        best = std::max(best, value);
      }
    }
    reachable = std::move(next);
  }
  double best = 0;
  for (const auto& [left, total] : reachable) best = std::max(best, total);
  return best;
}

double total_of(const std::vector<TierId>& assignment, const Benefits& benefits, Places places) {
  double total = 0;
  for (std::size_t object = 0; object < assignment.size(); ++object) {
    const TierId tier = assignment[object];
    if (tier == kNoTier) continue;
    EXPECT_GT(places[tier]--, 0) << "a tier is over its capacity";
    total += benefits.values[object * benefits.tiers + tier];
  }
  return total;
}

struct AssignmentCase {
  AssignmentCase(std::uint64_t seed, bool with_costs) {
    Random random(seed);
    // Whole numbers in half of the cases, so that ties are common.
    const auto draw = [&](double most) {
      const double value = random.uniform(0, most);
      return seed % 2 == 0 ? std::floor(value) : value;
    };
    benefits.tiers = 1 + random.below(4);
    const double omega = with_costs ? 0.25 + draw(8) : 0;
    std::vector<std::pair<double, double>> costs;
    for (std::size_t tier = 0; tier < benefits.tiers; ++tier) {
      places.push_back(random.below(4));
      rates.push_back(1 + draw(20));
      costs.emplace_back(draw(5), draw(5));
    }
    counts.resize(random.below(13));
    for (double& count : counts) {
      count = draw(6);
      const std::size_t before = random.below(benefits.tiers + 2);
      for (std::size_t tier = 0; tier < benefits.tiers; ++tier) {
        const double inertia = tier == before ? costs[tier].second : -costs[tier].first;
        benefits.values.push_back(rates[tier] * count + omega * inertia);
      }
    }
  }

  Benefits benefits;
  Places places;
  std::vector<double> rates;
  std::vector<double> counts;
};

TEST(VipAssignment, EqualsTheOracleWithOmegaAboveZero) {
  for (std::uint64_t seed = 0; seed < 5000; ++seed) {
    const AssignmentCase c(seed, true);
    ASSERT_NEAR(total_of(assign_exactly(c.benefits, c.places), c.benefits, c.places),
                best_total(c.benefits, c.places), 1e-9)
        << "seed " << seed;
  }
}

TEST(VipAssignment, IsASortWithOmegaZero) {
  for (std::uint64_t seed = 0; seed < 1000; ++seed) {
    const AssignmentCase c(seed, false);
    ASSERT_NEAR(total_of(assign_by_count(c.counts, c.rates, c.places), c.benefits, c.places),
                best_total(c.benefits, c.places), 1e-9)
        << "seed " << seed;
  }
}

TEST(VipAssignment, TiesGoToTheEarlierObject) {
  const std::vector<double> equal{3, 3, 3};
  const auto expected = testing::ElementsAre(0, 0, kNoTier);
  EXPECT_THAT(assign_exactly({1, equal}, Places{2}), expected);
  EXPECT_THAT(assign_by_count(equal, std::vector{1.0}, Places{2}), expected);
}

TEST(VipAssignment, FillsByBenefitPerByteWhenSizesDiffer) {
  EXPECT_THAT(assign_greedily({1, {10, 6, 6}}, Places{100, 50, 50}, Places{100}),
              testing::ElementsAre(kNoTier, 0, 0));
}

}  // namespace
}  // namespace tiernet::vip
