#pragma once

#include <string>

#include "orchestrator/scenario/scenario.hpp"

namespace tiernet::plan {

/// The most that caching could have gained in a run, a second.
struct RunBound {
  double caching_gain = 0;
  std::string assumes;
};

/// The LP bound for the scenario's demand. So that it does not matter how many requests a run
/// happened to draw, it is scaled to what they would have cost without caches, a second.
RunBound bound_for_run(const Scenario& scenario, double uncached_cost);

}  // namespace tiernet::plan
