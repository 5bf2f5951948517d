#pragma once

#include <array>
#include <optional>
#include <string_view>
#include <vector>

#include "orchestrator/plan/counting.hpp"
#include "orchestrator/plan/fairness.hpp"
#include "orchestrator/plan/kelly.hpp"
#include "orchestrator/plan/routing.hpp"

// Puts a method to work on an objective.

namespace tiernet::plan {

enum class Goal : std::uint8_t { gain, routing, kelly, counting, admission, fairness };
inline constexpr std::array<std::string_view, 6> kGoalNames{"gain",     "routing",   "kelly",
                                                            "counting", "admission", "fairness"};

enum class Method : std::uint8_t {
  greedy,
  lp,
  continuous_greedy,
  brute_force,
  joint_lp,
  lagrangian,
  convex,
  randomized,
};
inline constexpr std::array<std::string_view, 8> kMethodNames{
    "greedy",     "lp",     "continuous-greedy", "brute-force", "joint-lp",
    "lagrangian", "convex", "randomized"};

constexpr std::string_view to_string(Goal goal) {
  return kGoalNames[static_cast<std::size_t>(goal)];
}
constexpr std::string_view to_string(Method method) {
  return kMethodNames[static_cast<std::size_t>(method)];
}

enum class Estimator : std::uint8_t { sampling, power_series, taylor };

/// The methods that can work on an objective. The first is its default.
std::vector<Method> methods_for(Goal goal);

struct Settings {
  Goal goal = Goal::gain;
  Method method = Method::greedy;
  bool with_bound = true;
  std::uint64_t seed = 1;
  std::optional<Index> steps;  ///< Of an iterative method; each has its own default.
  Index samples = 500;

  QueueCost queue_cost = QueueCost::length;
  Estimator estimator = Estimator::sampling;
  Index order = 2;
  CountingSettings counting;
  std::optional<double> kappa;
  double alpha = 1;
  FairAmong among = FairAmong::requests;
};

struct Solution {
  Placement placement;
  double value = 0;
  std::optional<double> upper_bound;
  double routing_cost = 0;
  double caching_gain = 0;
  std::optional<double> queue_cost;

  // Each is empty unless the objective chooses it.
  Shares shares;
  std::vector<double> admitted;  ///< By flow, as a share of its rate.
  ServiceRates service_rates;
};

/// Throws an InputError if the method does not suit the objective, or the case is unstable or
/// infeasible. Only for Goal::routing may a demand have several paths.
Solution solve(const Model& model, const Settings& settings);

}  // namespace tiernet::plan
