#include <gmock/gmock.h>

#include "common/error.hpp"
#include "orchestrator/plan/solve.hpp"
#include "tests/orchestrator/plan/instances.hpp"

namespace tiernet::plan {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;
using testing::ThrowsMessage;
using Centre = QueueSeries::Centre;

/// By trying every outcome of the independent draws.
double exact_kelly_cost(const Model& model, QueueCost kind, const Placement& marginals) {
  double mean = 0;
  for (Index outcome = 0; outcome < 1U << marginals.size(); ++outcome) {
    Placement drawn;
    double chance = 1;
    for (const Index cell : indices_of(marginals)) {
      drawn.push_back(outcome >> cell & 1);
      chance *= drawn.back() == 1 ? marginals[cell] : 1 - marginals[cell];
    }
    mean += chance * kelly_cost(model, kind, drawn);
  }
  return mean;
}

std::vector<double> exact_kelly_gradient(const Model& model, QueueCost kind, Placement point) {
  std::vector<double> gradient;
  for (double& marginal : point) {
    const double before = std::exchange(marginal, 0);
    const double without = exact_kelly_cost(model, kind, point);
    marginal = 1;
    gradient.push_back(without - exact_kelly_cost(model, kind, point));
    marginal = before;
  }
  return gradient;
}

TEST(Kelly, WholePlacementsOnSix) {
  const Model model = six(15);
  EXPECT_NEAR(kelly_cost(model, QueueCost::length, model.empty_placement()), 8.356394, 5e-7);
  const Solution best = solve(model, {.goal = Goal::kelly, .method = Method::brute_force});
  EXPECT_THAT(items_in(model, best.placement), ElementsAre(2, 0, 2, 1));
  EXPECT_NEAR(*best.queue_cost, 0.992757, 5e-7);
  const Solution found = solve(model, {.goal = Goal::kelly, .method = Method::greedy});
  EXPECT_THAT(items_in(model, found.placement), ElementsAre(1, 2, 0, 0));
  EXPECT_NEAR(*found.queue_cost, 1.375, 5e-7);
}

TEST(Kelly, SeriesOnSix) {
  const Model model = six(15);
  const Placement thirds = every_row(model, {1.0 / 3, 1.0 / 3, 1.0 / 3});
  EXPECT_NEAR(exact_kelly_cost(model, QueueCost::length, thirds), 2.596925, 5e-7);
  const std::array power{1.417284, 1.924658, 2.164038};
  const std::array taylor{1.944641, 2.414017, 2.412429};
  for (Index order = 1; order <= 3; ++order) {
    EXPECT_NEAR(QueueSeries(model, QueueCost::length, Centre::zero, order).cost(thirds),
                power[order - 1], 5e-7);
    EXPECT_NEAR(QueueSeries(model, QueueCost::length, Centre::mean, order).cost(thirds),
                taylor[order - 1], 5e-7);
  }
}

TEST(Kelly, EveryEstimatorApproachesTheExactGradient) {
  const Model model = six(40);
  const Placement point = every_row(model, {0.5, 0.2, 0.3});
  for (const QueueCost kind : {QueueCost::length, QueueCost::busy, QueueCost::second_moment}) {
    const std::vector<double> exact = exact_kelly_gradient(model, kind, point);
    for (const Centre centre : {Centre::zero, Centre::mean}) {
      EXPECT_THAT(QueueSeries(model, kind, centre, 12).gradient(point),
                  testing::Pointwise(testing::DoubleNear(1e-5), exact));
    }
    Random random(1);
    EXPECT_THAT(sampled_gradient(model, kelly_objective(model, kind), point, 20'000, random),
                testing::Pointwise(testing::DoubleNear(0.01), exact));
  }
}

void expect_kelly_guarantees(std::uint64_t seed, double rate_factor,
                             const std::vector<Estimator>& estimators) {
  SCOPED_TRACE(seed);
  Model model = small_case(seed);
  Random random(seed);
  const std::vector<double> rates = bottleneck_rates(model, random);
  for (const Index link : indices_of(rates))
    model.graph.links[link].rate = rate_factor * rates[link];

  const double best = solve(model, {.goal = Goal::kelly, .method = Method::brute_force}).value;
  const Solution found = solve(model, {.goal = Goal::kelly, .method = Method::greedy});
  EXPECT_GE(found.value, best / 2);
  EXPECT_GE(*found.upper_bound, best - 1e-6);
  for (const Estimator estimator : estimators) {
    const Settings settings{.goal = Goal::kelly,
                            .method = Method::continuous_greedy,
                            .samples = 20,
                            .estimator = estimator};
    EXPECT_GE(solve(model, settings).value, kOneLessInverseE * best);
  }
}

TEST(Kelly, EverySolverMeetsItsGuarantee) {
  for (std::uint64_t seed = 0; seed < 20; ++seed) {
    expect_kelly_guarantees(seed, 1, {Estimator::sampling, Estimator::power_series});
    // Taylor's series converges only if no copy moves a load by more than its distance from 1.
    expect_kelly_guarantees(seed, 2,
                            {Estimator::sampling, Estimator::power_series, Estimator::taylor});
  }
}

TEST(Kelly, NamesTheUnstableLink) {
  EXPECT_THAT([] { solve(six(12), {.goal = Goal::kelly}); },
              ThrowsMessage<InputError>(HasSubstr("the link from 4 to 3 is unstable")));
  EXPECT_THAT([] { solve(six(), {.goal = Goal::kelly}); },
              ThrowsMessage<InputError>(HasSubstr("needs links with a rate")));
}

TEST(Counting, MeansOnSix) {
  const Model model = six(10);
  const CountingQueues queues(model, {.moment = 1});
  const Placement empty = model.empty_placement();
  EXPECT_NEAR(queues.cost(empty, queues.equal_rates()), 11.1, 1e-9);
  EXPECT_NEAR(queues.cost(empty, queues.best_rates(empty)), 10.610512, 5e-7);
  const Solution best = solve(
      model, {.goal = Goal::counting, .method = Method::brute_force, .counting = {.moment = 1}});
  EXPECT_THAT(items_in(model, best.placement), ElementsAre(2, 0, 2, 1));
  EXPECT_NEAR(*best.queue_cost, 1.209278, 5e-7);
}

TEST(Counting, MomentsOfBothLaws) {
  const Model model = six(10);
  const ServiceRates rates(model.hops.size(), 2);  // The first flow's load is 2.
  const auto moment = [&](Index power, CounterLaw law) {
    return CountingQueues(model, {power, law}).prices(rates)[0];
  };
  EXPECT_EQ(moment(2, CounterLaw::poisson), 2 + 4);
  EXPECT_EQ(moment(3, CounterLaw::poisson), 2 + 12 + 8);
  EXPECT_EQ(moment(2, CounterLaw::geometric), 2 + 8);
  EXPECT_EQ(moment(3, CounterLaw::geometric), 2 + 24 + 48);
}

TEST(Counting, NoShiftBetweenQueuesImprovesTheBestRates) {
  const Model model = six(10);
  const CountingQueues queues(model, {.moment = 3});
  const Placement empty = model.empty_placement();
  const ServiceRates best = queues.best_rates(empty);
  for (const Index giver : indices_of(best)) {
    double total = 0;
    for (const Index taker : indices_of(best)) {
      if (model.hops[giver].link != model.hops[taker].link) continue;
      total += best[taker];
      ServiceRates shifted = best;
      shifted[giver] -= 1e-3;
      shifted[taker] += 1e-3;
      EXPECT_GE(queues.cost(empty, shifted), queues.cost(empty, best) - 1e-12);
    }
    EXPECT_NEAR(total, 10, 1e-8);
  }
}

TEST(Counting, TheJointAlgorithmMeetsItsGuarantee) {
  for (std::uint64_t seed = 0; seed < 10; ++seed) {
    const Model model = small_case(seed, 1, 10);
    // With a least rate near the equal share, the gain is not all in the rates.
    Settings settings{
        .goal = Goal::counting, .method = Method::brute_force, .counting = {.least_rate = 1.2}};
    const double best = solve(model, settings).value;
    settings.method = Method::continuous_greedy;
    const double found = solve(model, settings).value;
    EXPECT_GE(found, kOneLessInverseE * best) << seed;
    EXPECT_LE(found, best + 1e-9) << seed;
  }
}

TEST(Counting, NamesTheInfeasibleLink) {
  EXPECT_THAT([] { solve(six(0.35), {.goal = Goal::counting}); },
              ThrowsMessage<InputError>(HasSubstr("the link from 3 to 1 is infeasible")));
}

}  // namespace
}  // namespace tiernet::plan
