#pragma once

#include <cstdint>

#include <absl/container/flat_hash_map.h>

#include "orchestrator/scenario/workload/source.hpp"

namespace tiernet::input {

/// Follows the writes of all classes, so that each request can name the version that it wants.
class Versions {
 public:
  /// Sets the request's version, size and time to live. Arrivals must come in order of time.
  void apply(const Arrival& arrival, ScheduledRequest& request) {
    request.ttl = {arrival.ttl};
    if (arrival.operation != Operation::read || !written_.empty()) follow(arrival, request);
  }

 private:
  struct Written {
    std::uint64_t size = 0;  ///< 0 while it is that of version 0.
    TimeToLive ttl;
    Version version = 0;
    bool is_sized = false;  ///< Until then a read may show the size, as after a delete.
  };

  void follow(const Arrival& arrival, ScheduledRequest& request);

  absl::flat_hash_map<ObjectId, Written> written_;
};

}  // namespace tiernet::input
