#include <gmock/gmock.h>

#include "common/error.hpp"
#include "orchestrator/plan/relaxation.hpp"
#include "orchestrator/plan/solve.hpp"
#include "tests/orchestrator/plan/instances.hpp"

namespace tiernet::plan {
namespace {

using testing::DoubleNear;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::Pointwise;
using testing::ThrowsMessage;

auto is_row(const std::vector<double>& row) { return Pointwise(DoubleNear(1e-7), row); }

class SixGain : public testing::Test {
 protected:
  [[nodiscard]] Mixture mixture() const {
    return continuous_greedy(
        model, [&](const Placement& at) { return gain_gradient(model, prices, at); }, 100);
  }

  const Model model = six();
  const Prices prices = routing_prices(model);
};

TEST_F(SixGain, BruteForceFindsTheOptimum) {
  EXPECT_EQ(empty_cost(prices), 181);
  const Solution best = solve(model, {.method = Method::brute_force});
  EXPECT_THAT(items_in(model, best.placement), ElementsAre(2, 0, 2, 1));
  EXPECT_EQ(best.value, 150);
  EXPECT_EQ(best.routing_cost, 31);
  EXPECT_NEAR(*best.upper_bound, 153.5, 1e-7);
}

TEST_F(SixGain, GreedyTakesTheLargestIncreases) {
  const Solution found = solve(model, {.method = Method::greedy});
  EXPECT_THAT(items_in(model, found.placement), ElementsAre(1, 2, 0, 0));
  EXPECT_EQ(found.value, 144);

  const Objective objective{prices};
  Tally tally(model, objective, model.empty_placement());
  std::vector<double> increases;
  for (const Index node : {1, 3, 0, 2}) {
    for (const Index cell : model.cells_at(node)) {
      if (found.placement[cell] == 0) continue;
      increases.push_back(tally.difference(cell));
      tally.hold(cell);
    }
  }
  EXPECT_THAT(increases, ElementsAre(78, 45, 18, 3));
}

TEST_F(SixGain, TheLpIsHalfIntegralAndPipageRaisesItsGain) {
  const Relaxation relaxed = relax(model, prices);
  EXPECT_NEAR(relaxed.bound, 153.5, 1e-7);
  EXPECT_NEAR(gain(model, prices, relaxed.placement), 120.75, 1e-7);
  EXPECT_THAT(row_by_item(model, relaxed.placement, 0), is_row({0, 0.5, 0.5}));
  EXPECT_THAT(row_by_item(model, relaxed.placement, 1), is_row({0.5, 0, 0.5}));
  EXPECT_THAT(row_by_item(model, relaxed.placement, 2), is_row({0, 0.5, 0.5}));
  EXPECT_THAT(row_by_item(model, relaxed.placement, 3), is_row({0.5, 0.5, 0}));

  const Solution rounded = solve(model, {.method = Method::lp});
  EXPECT_THAT(items_in(model, rounded.placement), ElementsAre(2, 2, 1, 0));
  EXPECT_EQ(rounded.value, 148);
}

TEST_F(SixGain, ContinuousGreedy) {
  const Placement mean = mixture().mean;
  EXPECT_NEAR(gain(model, prices, mean), 132.4224, 5e-5);
  EXPECT_EQ(gain(model, prices, pipage_round(model, prices, mean)), 141);
}

TEST_F(SixGain, SwapRoundingKeepsTheMarginals) {
  constexpr int kDraws = 2000;
  const Mixture parts = mixture();
  Random random(1);
  Placement mean = model.empty_placement();
  for (int draw = 0; draw < kDraws; ++draw) {
    const Placement drawn = swap_round(model, parts, random);
    ASSERT_TRUE(fits(model, drawn));
    for (const Index cell : indices_of(mean)) mean[cell] += drawn[cell] / kDraws;
  }
  EXPECT_THAT(mean, Pointwise(DoubleNear(0.035), parts.mean));  // Three deviations at most.
}

TEST_F(SixGain, ValuesAndSlopesAtAFractionalPoint) {
  const Placement point = every_row(model, {0.4, 0.2, 0.4});
  EXPECT_NEAR(gain(model, prices, point), 108.128, 1e-9);
  EXPECT_NEAR(relaxed_gain(model, prices, point), 132.2, 1e-9);
  const std::vector<double> slopes = relaxed_gradient(model, prices, point);
  EXPECT_THAT(row_by_item(model, slopes, 0), is_row({0, 18, 12}));
  EXPECT_THAT(row_by_item(model, slopes, 1), is_row({41, 24, 15}));
  EXPECT_THAT(row_by_item(model, slopes, 2), is_row({3, 16, 4}));
  EXPECT_THAT(row_by_item(model, slopes, 3), is_row({36, 21, 0}));

  const std::vector<double> gradient = gain_gradient(model, prices, point);
  for (const Index cell : indices_of(point)) {
    Placement with = point;
    Placement without = point;
    with[cell] = 1;
    without[cell] = 0;
    const double difference = gain(model, prices, with) - gain(model, prices, without);
    EXPECT_NEAR(gradient[cell], difference, 1e-9);
    EXPECT_NEAR(gain_slope(model, prices, point, cell), difference, 1e-9);
  }
}

TEST(Gain, EverySolverMeetsItsGuarantee) {
  for (std::uint64_t seed = 0; seed < 150; ++seed) {
    SCOPED_TRACE(seed);
    const Model model = small_case(seed);
    const Solution best = solve(model, {.method = Method::brute_force});
    EXPECT_GE(*best.upper_bound, best.value - 1e-6);
    for (const auto& [method, floor] :
         {std::pair(Method::greedy, best.value / 2),
          std::pair(Method::lp, kOneLessInverseE * *best.upper_bound),
          std::pair(Method::continuous_greedy, kOneLessInverseE * best.value)}) {
      const Solution found = solve(model, {.method = method, .with_bound = false});
      EXPECT_TRUE(fits(model, found.placement));
      EXPECT_GE(found.value, floor);
      EXPECT_LE(found.value, best.value + 1e-9);
    }
  }
}

/// A line of two caches before the origin, with a long tail of items of the given sizes.
Model tail_on_a_line(double capacity, std::vector<double> sizes) {
  const bool in_bytes = !sizes.empty();
  ModelBuilder builder({{{"a", capacity, in_bytes}, {"b", capacity, in_bytes}, {"origin"}},
                        {{1, 0, 1}, {2, 1, 10}},
                        std::move(sizes)});
  for (Item item = 0; item < 200; ++item) {
    builder.add_demand(item, 1.0 / (item + 1), std::vector<ModelBuilder::Path>{{0, 1, 2}});
  }
  return std::move(builder).finish();
}

TEST(Gain, LeavingTheTailOutOfTheLpChangesNoBound) {
  const Model model = tail_on_a_line(2, {});
  EXPECT_NEAR(relax(model, routing_prices(model)).bound, 11 * (1 + 0.5) + 10 * (1.0 / 3 + 0.25),
              1e-7);
}

TEST(Gain, ItemsOfUnequalSizeFitTheBytes) {
  std::vector<double> sizes(200, 10);
  sizes[0] = 1000;
  sizes[1] = 25;
  const Model model = tail_on_a_line(30, sizes);
  for (const Method method : {Method::greedy, Method::lp}) {
    const Solution found = solve(model, {.method = method});
    EXPECT_TRUE(fits(model, found.placement));
    EXPECT_GT(found.value, 0.9 * *found.upper_bound);
    EXPECT_LE(found.value, *found.upper_bound + 1e-9);
  }
  EXPECT_THAT([&] { solve(model, {.method = Method::continuous_greedy}); },
              ThrowsMessage<InputError>(HasSubstr("node a counts bytes")));
}

TEST(Gain, TheFirstOrderBoundIsValidAndNearTheLp) {
  std::vector<double> sizes(200, 10);
  sizes[1] = 25;
  std::vector<Model> models{six(), tail_on_a_line(20, {}), tail_on_a_line(300, {}),
                            tail_on_a_line(45, sizes)};
  for (std::uint64_t seed = 0; seed < 50; ++seed) models.push_back(small_case(seed));
  for (const Model& model : models) {
    const Prices prices = routing_prices(model);
    const double exact = relax(model, prices).bound;
    const Relaxation near = relax_nearly(model, prices);
    EXPECT_TRUE(fits(model, near.placement));
    EXPECT_GE(near.bound, exact * (1 - 1e-9));
    EXPECT_LE(near.bound, 1.001 * relaxed_gain(model, prices, near.placement));
  }
}

TEST(Gain, WithNoCacheTheBoundIsZero) {
  EXPECT_EQ(solve(tail_on_a_line(0, {}), {.method = Method::lp}).upper_bound, 0);
}

TEST(Gain, BruteForceRefusesALargeCase) {
  EXPECT_THAT([] { solve(tail_on_a_line(2, {}), {.method = Method::brute_force}); },
              ThrowsMessage<InputError>(HasSubstr("3.96e+08 placements")));
}

TEST(JointRouting, SeparatesTheItemsOnTheDiamond) {
  const Model model = diamond();
  for (const Method method :
       {Method::greedy, Method::lp, Method::continuous_greedy, Method::brute_force}) {
    const Solution found = solve(model, {.goal = Goal::routing, .method = method});
    EXPECT_EQ(found.routing_cost, 1.5);
    EXPECT_EQ(found.value, 99.5);
    EXPECT_NEAR(*found.upper_bound, 99.5, 1e-7);
  }
  EXPECT_NEAR(relax_jointly(model).bound, 203 - 1.5, 1e-7);
  EXPECT_EQ(
      expected_cost(model, shared_prices(model, Shares(4, 0.5)), every_row(model, {0.5, 0.5})),
      51.5);
}

TEST(JointRouting, EverySolverMeetsItsGuarantee) {
  for (std::uint64_t seed = 0; seed < 40; ++seed) {
    SCOPED_TRACE(seed);
    const Model model = small_case(seed, 3);
    const auto cost = [&](const Placement& at) {
      return expected_cost(model, shared_prices(model, cheapest_paths(model, at)), at);
    };
    const double least = cost(brute_force(model, [&](const Placement& at) { return -cost(at); }));
    const double best_gain = cost(model.empty_placement()) - least;
    const auto by = [&](Method method) {
      return solve(model, {.goal = Goal::routing, .method = method});
    };
    EXPECT_NEAR(by(Method::brute_force).routing_cost, least, 1e-9);
    EXPECT_NEAR(by(Method::brute_force).value, best_gain, 1e-9);
    EXPECT_GE(by(Method::greedy).value, best_gain / 2);
    EXPECT_GE(by(Method::lp).value, kOneLessInverseE * best_gain);
    EXPECT_GE(*by(Method::lp).upper_bound, best_gain - 1e-6);

    const double every_candidate = empty_cost(routing_prices(model));
    const double bound = relax_jointly(model).bound;
    EXPECT_GE(bound, every_candidate - least - 1e-6);
    EXPECT_GE(every_candidate - by(Method::joint_lp).routing_cost, kOneLessInverseE * bound);
  }
}

}  // namespace
}  // namespace tiernet::plan
