#include "orchestrator/plan/run_bound.hpp"

#include <fmt/core.h>

#include "orchestrator/plan/relaxation.hpp"
#include "orchestrator/plan/routing.hpp"
#include "orchestrator/plan/scenario_model.hpp"
#include "orchestrator/scenario/topology/candidate_paths.hpp"

namespace tiernet::plan {

RunBound bound_for_run(const Scenario& scenario, double seconds) {
  const auto assuming = [](std::string_view routes) {
    return fmt::format(
        "The bound assumes a fixed placement, {}, and steady demand at the rates of this run's "
        "measured requests. A run can pass it by following changes in demand, by aggregating "
        "Interests, or by taking other routes.",
        routes);
  };
  Wishes wishes = measured_wishes(scenario, seconds);
  const Model routed = model_of(scenario, wishes);
  const Prices prices = routing_prices(routed);

  ModelOptions options;
  for (const RouterConfig& router : scenario.routers) {
    if (!options.candidates) options.candidates = input::candidate_limits(router);
  }
  if (!options.candidates) {
    return {relax(routed, prices).bound,
            assuming("these routes (each node's first next hop, or the paths given)")};
  }
  // Gain is counted from the cost of the usual routes, whichever paths are taken.
  const Model free = nearest_copy_model(model_of(scenario, wishes, options));
  const Prices free_prices = routing_prices(free);
  return {empty_cost(prices) - empty_cost(free_prices) + relax(free, free_prices).bound,
          assuming("these routes (any of the candidate paths)")};
}

}  // namespace tiernet::plan
