#pragma once

#include <cstdint>
#include <vector>

#include <absl/container/flat_hash_map.h>

#include "orchestrator/scenario/profile.hpp"
#include "orchestrator/scenario/topology/paths.hpp"

namespace tiernet {

/// Counts a scenario's requests as they come.
class RequestTally {
 public:
  explicit RequestTally(const Scenario& scenario);

  void add(const NodeRequest& next);
  /// Whether some class's timeout is so short that some node's round trip to some origin exceeds
  /// it.
  [[nodiscard]] bool may_time_out() const { return may_time_out_; }

  WorkloadProfile profile;  ///< Its counts. The rest is left to the caller.
  std::uint64_t distinct_slices = 0;
  std::uint64_t measured_repeats = 0;
  bool may_hit = false;
  bool leaves_origin = false;
  std::vector<Duration> longest_trip;  ///< By class, if any may time out.

 private:
  /// Along the first next hop of each route, without queueing. By NodeId.
  [[nodiscard]] std::vector<Duration> round_trips_to(OriginId origin) const;
  void count_working_set(const ScheduledRequest& request);

  const Scenario& scenario_;
  input::Adjacency adjacency_;
  std::vector<std::uint8_t> times_requested_;  ///< By ObjectId, up to 2.
  std::vector<bool> fetched_;                  ///< By the ObjectId of a slice.
  bool may_time_out_ = false;
  absl::flat_hash_map<OriginId, std::vector<Duration>> trips_;
};

}  // namespace tiernet
