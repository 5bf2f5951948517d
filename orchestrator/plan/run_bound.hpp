#pragma once

#include <string>

#include "orchestrator/scenario/scenario.hpp"

namespace tiernet::plan {

/// The most that caching could have gained in a run, a second.
struct RunBound {
  double caching_gain = 0;
  std::string assumes;
};

/// The LP bound for the very requests that the run measured over `seconds`.
RunBound bound_for_run(const Scenario& scenario, double seconds);

}  // namespace tiernet::plan
