#include "orchestrator/scenario/workload/versions.hpp"

#include <limits>
#include <stdexcept>

namespace tiernet::input {

[[gnu::noinline]] void Versions::follow(const Arrival& arrival, ScheduledRequest& request) {
  const bool is_read = arrival.operation == Operation::read;
  const auto found =
      is_read ? written_.find(arrival.object) : written_.try_emplace(arrival.object).first;
  if (found == written_.end()) return;
  Written& latest = found->second;
  const bool is_removal = arrival.operation == Operation::remove;
  if (!is_read) {
    if (latest.version == std::numeric_limits<Version>::max()) {
      throw std::runtime_error("an object is written more than 2^32 times");
    }
    ++latest.version;
    latest.is_sized = false;
    const bool expires = !is_removal && arrival.ttl > Duration();
    latest.ttl = expires ? TimeToLive{arrival.ttl, arrival.time + arrival.ttl} : TimeToLive{};
  }
  if (!latest.is_sized && !is_removal) {
    if (arrival.size > 0) latest.size = arrival.size;
    // Once there may be a copy, the size must stay.
    latest.is_sized = arrival.size > 0 || arrival.operation != Operation::write;
  }
  request.version = latest.version;
  if (latest.size > 0) request.size = latest.size;
  if (latest.ttl.is_set() || !is_read) request.ttl = latest.ttl;
}

}  // namespace tiernet::input
