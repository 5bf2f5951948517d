#include "orchestrator/plan/solve.hpp"

#include <algorithm>
#include <string>
#include <utility>

#include <fmt/core.h>

#include "common/error.hpp"
#include "orchestrator/plan/admission.hpp"
#include "orchestrator/plan/relaxation.hpp"

namespace tiernet::plan {
namespace {

constexpr Index kGreedySteps = 100;
constexpr Index kCountingSteps = 1000;
constexpr Index kAscentSteps = 2000;
/// For brute force where each placement needs rates of its own.
constexpr double kMostCostlyPlacements = 1e5;

void require_suitable(const Model& model, const Settings& settings) {
  const std::string_view goal = to_string(settings.goal);
  const std::vector<Method> methods = methods_for(settings.goal);
  if (std::ranges::find(methods, settings.method) == methods.end()) {
    std::string names;
    for (const Method method : methods) {
      names += fmt::format("{}{}", names.empty() ? "" : ", ", to_string(method));
    }
    throw InputError(fmt::format("the objective {} has no method '{}'; expected one of: {}", goal,
                                 to_string(settings.method), names));
  }
  if (model.flows.empty()) {
    throw InputError("there is nothing to plan: no request of the workload crosses a link");
  }
  if ((settings.goal == Goal::kelly || settings.goal == Goal::counting) &&
      !model.graph.has_rates()) {
    throw InputError(
        fmt::format("the objective {} needs links with a rate; set topology.link.rate", goal));
  }
}

/// By greedy, continuous greedy or brute force.
Solution search(const Model& model, const Objective& objective, const Gradient& gradient,
                const Settings& settings) {
  const Valuation value = [&](const Placement& at) { return value_of(model, objective, at); };
  Solution solution;
  if (settings.method == Method::brute_force) {
    solution.placement = brute_force(model, value);
  } else if (settings.method == Method::continuous_greedy) {
    Random random = Random(settings.seed).fork("rounding");
    const Mixture mixture =
        continuous_greedy(model, gradient, settings.steps.value_or(kGreedySteps));
    solution.placement = best_swap_rounding(model, mixture, value, random);
  } else {
    solution.placement = greedy(model, objective, model.empty_placement());
  }
  solution.value = value(solution.placement);
  return solution;
}

Gradient by_sampling(const Model& model, const Objective& objective, const Settings& settings) {
  return [&, random = Random(settings.seed).fork("samples")](const Placement& at) mutable {
    return sampled_gradient(model, objective, at, settings.samples, random);
  };
}

Solution solve_gain(const Model& model, const Settings& settings) {
  const Objective objective{routing_prices(model)};
  const Prices& prices = objective.prices;
  if (settings.method == Method::lp) {
    const Relaxation relaxed = relax(model, prices);
    Placement placement = round_relaxation(model, prices, relaxed.placement);
    const double value = gain(model, prices, placement);
    return {std::move(placement), value, relaxed.bound};
  }
  const auto gradient = [&](const Placement& at) { return gain_gradient(model, prices, at); };
  Solution solution = search(model, objective, gradient, settings);
  if (settings.with_bound) solution.upper_bound = relax(model, prices).bound;
  return solution;
}

Solution solve_routing(const Model& model, const Settings& settings) {
  const Model line = nearest_copy_model(model);
  Solution solution;
  if (settings.method == Method::joint_lp) {
    const JointRelaxation relaxed = relax_jointly(model);
    solution.placement =
        round_relaxation(model, shared_prices(model, relaxed.shares), relaxed.placement);
    solution.value = gain(line, routing_prices(line), solution.placement);
    if (settings.with_bound) solution.upper_bound = relax(line, routing_prices(line)).bound;
  } else {
    solution = solve_gain(line, settings);
  }
  solution.shares = cheapest_paths(model, solution.placement);
  return solution;
}

Solution solve_kelly(const Model& model, const Settings& settings) {
  const Objective objective = kelly_objective(model, settings.queue_cost);
  Gradient gradient = by_sampling(model, objective, settings);
  if (settings.method == Method::continuous_greedy && settings.estimator != Estimator::sampling) {
    const auto centre = settings.estimator == Estimator::taylor ? QueueSeries::Centre::mean
                                                                : QueueSeries::Centre::zero;
    gradient = [series = QueueSeries(model, settings.queue_cost, centre, settings.order)](
                   const Placement& at) { return series.gradient(at); };
  }
  Solution solution = search(model, objective, gradient, settings);
  solution.queue_cost = kelly_cost(model, settings.queue_cost, solution.placement);
  if (settings.with_bound) {
    solution.upper_bound = tangent_bound(
        model, objective, savings(objective, miss_chances(model, solution.placement)));
  }
  return solution;
}

Solution solve_counting(const Model& model, const Settings& settings) {
  const CountingQueues queues(model, settings.counting);
  const Valuation value = [&](const Placement& at) {
    return -queues.cost(at, queues.best_rates(at));
  };
  Solution solution;
  if (settings.method == Method::brute_force) {
    solution.placement = brute_force(model, value, kMostCostlyPlacements);
  } else if (settings.method == Method::continuous_greedy) {
    Random random = Random(settings.seed).fork("rounding");
    const Mixture mixture = queues.ascend_jointly(settings.steps.value_or(kCountingSteps));
    solution.placement = best_swap_rounding(model, mixture, value, random);
  } else {
    solution.placement =
        greedy(model, {queues.prices(queues.equal_rates())}, model.empty_placement());
  }
  solution.service_rates = queues.best_rates(solution.placement);
  solution.queue_cost = queues.cost(solution.placement, solution.service_rates);
  solution.value = empty_cost(queues.prices(queues.least_rates())) - *solution.queue_cost;
  return solution;
}

Admission choose_admission(const Model& model, const LinkLimits& limits, const Settings& settings) {
  const Valuation value = [&](const Placement& at) {
    return admission_utility(admit_best(model, limits, at).rates);
  };
  switch (settings.method) {
    case Method::convex:
      return admit_by_convex_relaxation(model, limits);
    case Method::greedy:
      return admit_greedily(model, limits);
    case Method::continuous_greedy:
      return admit_by_continuous_greedy(model, limits, settings.steps.value_or(kGreedySteps));
    case Method::brute_force:
      return admit_best(model, limits, brute_force(model, value, kMostCostlyPlacements));
    default:
      return admit_by_lagrangian(model, limits);
  }
}

Solution solve_admission(const Model& model, const Settings& settings) {
  const LinkLimits limits = link_limits(model, settings.kappa);
  Admission admission = choose_admission(model, limits, settings);
  Solution solution{std::move(admission.placement), admission_utility(admission.rates)};
  for (const Index flow : indices_of(model.flows)) {
    solution.admitted.push_back(admission.rates[flow] / model.flows[flow].rate);
  }
  if (settings.with_bound) solution.upper_bound = admission_bound(model, limits);
  return solution;
}

/// Savings at which a tangent to the objective gives a tight bound.
std::vector<double> near_best_savings(const Model& model, const Objective& objective,
                                      const Placement& found) {
  const bool counts_bytes = std::ranges::any_of(model.graph.nodes, &Graph::Node::in_bytes);
  std::vector<double> saved = savings(
      objective,
      relaxed_miss_chances(
          model, counts_bytes ? found : ascend_relaxed_worth(model, objective, kAscentSteps)));
  // Below this, the slope is capped and so is no tangent.
  for (double& amount : saved) amount = std::max(amount, kLeastFairGain);
  return saved;
}

Solution solve_fairness(const Model& model, const Settings& settings) {
  const Objective objective = fair_objective(model, settings.among, settings.alpha);
  Solution solution;
  if (settings.method == Method::randomized) {
    solution.placement =
        ascend_relaxed_worth(model, objective, settings.steps.value_or(kAscentSteps));
    solution.value = value_of(model, objective, solution.placement);
  } else {
    solution = search(model, objective, by_sampling(model, objective, settings), settings);
  }
  if (settings.with_bound) {
    solution.upper_bound =
        tangent_bound(model, objective, near_best_savings(model, objective, solution.placement));
  }
  return solution;
}

void add_routing_figures(const Model& model, Solution& solution) {
  const bool routes = !solution.shares.empty();
  const Shares& carried = routes ? solution.shares : solution.admitted;
  const Prices prices = carried.empty() ? routing_prices(model) : shared_prices(model, carried);
  solution.routing_cost = expected_cost(model, prices, solution.placement);
  solution.caching_gain = routes ? solution.value : empty_cost(prices) - solution.routing_cost;
}

}  // namespace

std::vector<Method> methods_for(Goal goal) {
  using enum Method;
  switch (goal) {
    case Goal::gain:
      return {greedy, lp, continuous_greedy, brute_force};
    case Goal::routing:
      return {greedy, lp, continuous_greedy, brute_force, joint_lp};
    case Goal::counting:
      return {continuous_greedy, greedy, brute_force};
    case Goal::admission:
      return {lagrangian, convex, greedy, continuous_greedy, brute_force};
    case Goal::fairness:
      return {greedy, continuous_greedy, brute_force, randomized};
    case Goal::kelly:
      break;
  }
  return {greedy, continuous_greedy, brute_force};
}

Solution solve(const Model& model, const Settings& settings) {
  constexpr std::array kSolvers{solve_gain,     solve_routing,   solve_kelly,
                                solve_counting, solve_admission, solve_fairness};
  require_suitable(model, settings);
  Solution solution = kSolvers[static_cast<std::size_t>(settings.goal)](model, settings);
  add_routing_figures(model, solution);
  return solution;
}

}  // namespace tiernet::plan
