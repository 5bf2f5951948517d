#include <cmath>
#include <numbers>

#include <gmock/gmock.h>

#include "common/error.hpp"
#include "orchestrator/plan/admission.hpp"
#include "orchestrator/plan/solve.hpp"
#include "tests/orchestrator/plan/instances.hpp"

namespace tiernet::plan {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;
using testing::ThrowsMessage;

void expect_within_limits(const Model& model, const LinkLimits& limits, const Admission& found) {
  EXPECT_TRUE(fits(model, found.placement));
  const std::vector<double> loads = link_loads(model, found.rates, found.placement);
  for (const Index link : indices_of(loads)) EXPECT_LE(loads[link], limits[link] + 1e-6);
}

TEST(AdmissionControl, OnSix) {
  const Model model = six();
  for (const auto& [kappa, with_caches, without] :
       {std::tuple(0.8, 5.9220, 4.6457), std::tuple(0.5, 5.8379, 2.0084)}) {
    const LinkLimits limits = link_limits(model, kappa);
    const Admission found = admit_by_lagrangian(model, limits);
    expect_within_limits(model, limits, found);
    EXPECT_NEAR(admission_utility(found.rates), with_caches, 1e-4);
    EXPECT_NEAR(admission_utility(admit_best(model, limits, model.empty_placement()).rates),
                without, 1e-4);
  }
  EXPECT_THAT(admit_by_lagrangian(model, link_limits(model, 0.5)).rates,
              testing::Pointwise(testing::DoubleNear(1e-3), {4.0, 1.0, 2.0, 2.75, 3.0, 4.0}));
}

TEST(AdmissionControl, EveryMethodKeepsTheLimitsAndStaysUnderTheBound) {
  for (std::uint64_t seed = 0; seed < 6; ++seed) {
    SCOPED_TRACE(seed);
    const Model model = small_case(seed);
    const LinkLimits limits = link_limits(model, 0.5);
    const double bound = admission_bound(model, limits);
    const double uncached =
        admission_utility(admit_best(model, limits, model.empty_placement()).rates);
    for (const Admission& found :
         {admit_by_lagrangian(model, limits), admit_by_convex_relaxation(model, limits),
          admit_greedily(model, limits), admit_by_continuous_greedy(model, limits, 100)}) {
      expect_within_limits(model, limits, found);
      EXPECT_LE(admission_utility(found.rates), bound + 1e-6);
      EXPECT_GT(admission_utility(found.rates), uncached);
    }
  }
}

TEST(AdmissionControl, TheConvexRelaxationMatchesTheOptimumForSmallerLimits) {
  const Model model = six();
  const double smaller = 0.6 - (1 - 0.6) / (std::numbers::e - 1);
  const double found =
      solve(model, {.goal = Goal::admission, .method = Method::convex, .kappa = 0.6}).value;
  for (const Method method : {Method::brute_force, Method::lagrangian}) {
    EXPECT_GE(
        found,
        solve(model, {.goal = Goal::admission, .method = method, .kappa = smaller}).value - 1e-6);
  }
  EXPECT_THAT([&] { admit_by_convex_relaxation(model, link_limits(model, 0.36)); },
              ThrowsMessage<InputError>(HasSubstr("the link from 1 to 0 is infeasible")));
}

TEST(AdmissionControl, LimitsStayBelowTheRatesOfTheLinks) {
  EXPECT_DOUBLE_EQ(std::ranges::max(link_limits(six(), std::nullopt)), 0.95 * 12);
  EXPECT_DOUBLE_EQ(std::ranges::max(link_limits(six(5), std::nullopt)), 0.95 * 5);
  EXPECT_DOUBLE_EQ(std::ranges::max(link_limits(six(5), 0.25)), 3);
}

Solution fair_plan(const Model& model, Method method, FairAmong among, double alpha) {
  return solve(model, {.goal = Goal::fairness,
                       .method = method,
                       .with_bound = method == Method::brute_force,
                       .samples = 20,
                       .alpha = alpha,
                       .among = among});
}

TEST(Fairness, OptimaOnSix) {
  const Model model = six();
  const auto expect = [&](FairAmong among, double alpha, const std::vector<Item>& items,
                          double value) {
    const Solution best = fair_plan(model, Method::brute_force, among, alpha);
    EXPECT_EQ(items_in(model, best.placement), items);
    EXPECT_NEAR(best.value, value, 5e-7);
  };
  expect(FairAmong::requests, 0.5, {2, 0, 2, 1}, 53.277924);
  expect(FairAmong::items, 1, {2, 1, 2, 0}, 11.354241);
  expect(FairAmong::items, 2, {1, 0, 2, 1}, -0.070639);
  expect(FairAmong::users, 1, {1, 2, 0, 0}, 10.787041);
  expect(FairAmong::items, 0, {2, 0, 2, 1}, 150);

  const Objective by_item = fair_objective(model, FairAmong::items, 2);
  EXPECT_THAT(savings(by_item, miss_chances(model, holding(model, {1, 0, 2, 1}))),
              ElementsAre(50, 39, 40));
  EXPECT_THAT(savings(by_item, miss_chances(model, holding(model, {2, 0, 2, 1}))),
              ElementsAre(50, 21, 79));
}

TEST(Fairness, EverySolverMeetsItsGuarantee) {
  for (std::uint64_t seed = 0; seed < 18; ++seed) {
    SCOPED_TRACE(seed);
    const Model model = small_case(seed);
    const auto among = static_cast<FairAmong>(seed % 3);
    const double alpha = std::array{0.5, 1.0, 2.0}[seed / 3 % 3];
    const auto value = [&](Method method) { return fair_plan(model, method, among, alpha).value; };
    const double empty =
        value_of(model, fair_objective(model, among, alpha), model.empty_placement());
    const Solution best = fair_plan(model, Method::brute_force, among, alpha);
    EXPECT_GE(*best.upper_bound, best.value - 1e-6);
    EXPECT_GE(value(Method::greedy) - empty, (best.value - empty) / 2);
    EXPECT_GE(value(Method::continuous_greedy) - empty, kOneLessInverseE * (best.value - empty));
    if (alpha < 1) {
      EXPECT_GE(value(Method::randomized), std::pow(kOneLessInverseE, 1 - alpha) * best.value);
    }
  }
}

TEST(Solve, SaysWhichMethodsAnObjectiveHas) {
  EXPECT_THAT([] { solve(six(), {.goal = Goal::fairness, .method = Method::lp}); },
              ThrowsMessage<InputError>(HasSubstr("greedy, continuous-greedy, brute-force")));
}

}  // namespace
}  // namespace tiernet::plan
