#pragma once

#include <optional>
#include <string>

#include "orchestrator/backend/backend.hpp"
#include "orchestrator/plan/run_bound.hpp"

namespace tiernet {

/// What a run's objects cost by the weights of the links that they crossed, a second.
struct RoutingFigures {
  RoutingFigures(const Scenario& scenario, const RunOutcome& outcome);

  double routing_cost = 0;
  /// What the completed requests would have cost from their origins, less `routing_cost`.
  double caching_gain = 0;
  /// Of the objects that policies fetched. It is over the whole run, warm-up included.
  double update_cost = 0;

  /// If the scenario asks for a bound, one of these two.
  std::optional<plan::RunBound> bound;
  std::optional<std::string> why_no_bound;
};

}  // namespace tiernet
