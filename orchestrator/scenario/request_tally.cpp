#include "orchestrator/scenario/request_tally.hpp"

#include <algorithm>

#include "node/model/slices.hpp"

namespace tiernet {

RequestTally::RequestTally(const Scenario& scenario)
    : longest_trip(scenario.classes.size()),
      scenario_(scenario),
      adjacency_(input::adjacency_of(scenario.topology)),
      times_requested_(scenario.catalog.config->objects),
      fetched_(scenario.catalog.config->objects) {
  if (scenario.classes.empty()) return;
  const Duration timeout =
      std::ranges::min(scenario.routers[0].classes, {}, &ClassConfig::timeout).timeout;
  double all_links = 0;
  for (const TopologyLink& link : scenario.topology.links)
    all_links += 2 * to_seconds(link.settings.delay);
  if (from_seconds(all_links) + std::chrono::microseconds(1) < timeout) return;
  for (OriginId origin = 0; origin < scenario.catalog.origin_nodes.size() && !may_time_out_;
       ++origin) {
    may_time_out_ = std::ranges::max(round_trips_to(origin)) >= timeout;
  }
}

std::vector<Duration> RequestTally::round_trips_to(OriginId origin) const {
  constexpr Duration kUnknown{-1};
  constexpr Duration kLongest = std::chrono::hours(24 * 365);
  std::vector<Duration> trips(scenario_.routers.size(), kUnknown);
  std::vector<NodeId> path;
  const auto first_hop = [&](NodeId node) {
    return scenario_.routers[node].origin_routes[origin].next_hops[0];
  };
  for (NodeId start = 0; start < trips.size(); ++start) {
    NodeId node = start;
    for (; trips[node] == kUnknown && first_hop(node) != kLocalFace;
         node = adjacency_[node][first_hop(node)].node) {
      path.push_back(node);
    }
    Duration trip = trips[node] = std::max(trips[node], Duration());
    for (; !path.empty(); path.pop_back()) {
      const Duration delay = scenario_.routers[path.back()].links[first_hop(path.back())].delay;
      trip = trips[path.back()] = std::min(trip + 2 * std::min(delay, kLongest), kLongest);
    }
  }
  return trips;
}

void RequestTally::count_working_set(const ScheduledRequest& request) {
  Slices slices(request, *scenario_.catalog.config);
  profile.requested_bytes += slices.wanted();
  while (!slices.empty()) {
    const Slice slice = slices.pop();
    if (fetched_[object_of(slice.object)]) continue;
    fetched_[object_of(slice.object)] = true;
    profile.working_set_bytes += slice.size;
    ++distinct_slices;
  }
}

void RequestTally::add(const NodeRequest& next) {
  const auto& [node, request] = next;
  may_hit = may_hit || request.operation == Operation::write_through;
  if (!request.is_read()) return;
  count_working_set(request);
  std::uint8_t& times = times_requested_[object_of(request.object)];
  may_hit = may_hit || times > 0;
  if (!request.warmup) ++profile.measured_requests;
  if (!request.warmup && times > 0) ++measured_repeats;
  if (times == 0) {
    ++profile.distinct_objects;
    ++profile.objects_requested_once;
  }
  if (times == 1) --profile.objects_requested_once;
  if (times < 2) ++times;

  const OriginId origin = origin_of(request.object);
  leaves_origin =
      leaves_origin || !ends_here(scenario_.routers[node].origin_routes[origin].next_hops);
  if (!may_time_out_) return;
  std::vector<Duration>& trips = trips_[origin];
  if (trips.empty()) trips = round_trips_to(origin);
  Duration& longest = longest_trip[request.request_class];
  longest = std::max(longest, trips[node]);
}

}  // namespace tiernet
