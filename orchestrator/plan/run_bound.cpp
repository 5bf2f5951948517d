#include "orchestrator/plan/run_bound.hpp"

#include <fmt/core.h>

#include "orchestrator/plan/relaxation.hpp"
#include "orchestrator/plan/routing.hpp"
#include "orchestrator/plan/scenario_model.hpp"
#include "orchestrator/scenario/topology/candidate_paths.hpp"

namespace tiernet::plan {

RunBound bound_for_run(const Scenario& scenario, double uncached_cost) {
  const auto assuming = [](std::string_view routes) {
    return fmt::format(
        "The bound assumes a fixed placement, {}, and steady demand at the workload's mean rates. "
        "A run can pass it by following changes in demand, by aggregating Interests, or by taking "
        "other routes.",
        routes);
  };
  Wishes wishes = expected_wishes(scenario);
  const Model routed = model_of(scenario, wishes);
  const Prices prices = routing_prices(routed);
  const double scale = empty_cost(prices) > 0 ? uncached_cost / empty_cost(prices) : 0;

  ModelOptions options;
  for (const RouterConfig& router : scenario.routers) {
    if (!options.candidates) options.candidates = input::candidate_limits(router);
  }
  if (!options.candidates) {
    return {scale * relax(routed, prices).bound,
            assuming("these routes (each node's first next hop, or the paths given)")};
  }
  // Gain is counted from the cost of the usual routes, whichever paths are taken.
  const Model free = nearest_copy_model(model_of(scenario, wishes, options));
  const Prices free_prices = routing_prices(free);
  return {uncached_cost - scale * (empty_cost(free_prices) - relax(free, free_prices).bound),
          assuming("these routes (any of the candidate paths)")};
}

}  // namespace tiernet::plan
