#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "orchestrator/scenario/scenario.hpp"

namespace tiernet {

/// The tiers of one name, over all routers.
struct TierProfile {
  std::string name;
  std::uint64_t routers = 0;
  /// Capacity as a share of the working set, counted in the capacity's own unit.
  double total_share = 0;
  double bytes = 0;  ///< A capacity in objects counts the working set's mean size for each.
};

/// What one pass over the reads shows. Warm-up is included unless a name says otherwise.
struct WorkloadProfile {
  std::uint64_t measured_requests = 0;
  std::uint64_t requested_bytes = 0;
  std::uint64_t distinct_objects = 0;
  std::uint64_t working_set_bytes = 0;
  std::uint64_t objects_requested_once = 0;
  /// The share of measured requests whose object was requested before: no cache on the path hits
  /// more.
  double repeat_share = 0;
  std::vector<TierProfile> tiers;
  /// In addition to Scenario::warnings.
  std::vector<std::string> warnings;
};

WorkloadProfile profile_workload(const Scenario& scenario, const LoadProgress& on_progress = {});

/// Adds the warnings of profile_workload. It stops as soon as the requests so far rule them out.
void add_workload_warnings(Scenario& scenario, const LoadProgress& on_progress = {});

/// Adds the warnings that need no pass over the requests, and so are given before every run.
void add_warnings(Scenario& scenario);

}  // namespace tiernet
