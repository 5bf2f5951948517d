#include "orchestrator/scenario/profile.hpp"

#include <algorithm>
#include <map>

#include <absl/container/flat_hash_map.h>
#include <fmt/core.h>

#include "orchestrator/scenario/text/strings.hpp"
#include "orchestrator/scenario/topology/paths.hpp"

namespace tiernet {
namespace {

/// Round trips along the first next hop of each route, without queueing.
class RoundTrips {
 public:
  explicit RoundTrips(const Scenario& scenario)
      : scenario_(scenario), adjacency_(input::adjacency_of(scenario.topology)) {}

  Duration to_origin(NodeId node, OriginId origin) {
    const auto [found, is_new] = known_.try_emplace(std::pair(node, origin));
    while (is_new && !is_at_origin(node, origin)) {
      const RouterConfig& router = scenario_.routers[node];
      const FaceId face = router.origin_routes[origin].next_hops[0];
      found->second += 2 * std::min<Duration>(router.links[face].delay, std::chrono::hours(24));
      node = adjacency_[node][face].node;
    }
    return found->second;
  }

  [[nodiscard]] bool is_at_origin(NodeId node, OriginId origin) const {
    return ends_here(scenario_.routers[node].origin_routes[origin].next_hops);
  }

 private:
  const Scenario& scenario_;
  input::Adjacency adjacency_;
  absl::flat_hash_map<std::pair<NodeId, OriginId>, Duration> known_;
};

struct RequestTally {
  std::vector<std::uint8_t> times_requested;  ///< By ObjectId, up to 2.
  std::uint64_t repeats = 0;
  std::uint64_t at_origin = 0;
  std::vector<Duration> longest_trip;  ///< By class.
};

RequestTally tally_requests(const Scenario& scenario, WorkloadProfile& profile) {
  const CatalogConfig& catalog = *scenario.catalog.config;
  RequestTally tally{.times_requested = std::vector<std::uint8_t>(catalog.objects),
                     .longest_trip = std::vector<Duration>(scenario.classes.size())};
  RoundTrips trips(scenario);
  const auto stream = scenario.open_requests();
  for (std::uint64_t done = 0; const auto next = stream->next(); ++done) {
    // A trace shows the progress of its file.
    if (scenario.classes[next->request.request_class].demand) {
      input::count_progress("going through the requests", done, scenario.request_count);
    }
    const auto& [node, request] = *next;
    const std::uint64_t size = catalog.size_of(object_of(request.object));
    std::uint8_t& times = tally.times_requested[object_of(request.object)];
    profile.requested_bytes += size;
    if (times == 0) profile.working_set_bytes += size;
    if (!request.warmup) {
      ++profile.measured_requests;
      if (times > 0) ++tally.repeats;
      if (trips.is_at_origin(node, origin_of(request.object))) ++tally.at_origin;
    }
    if (times < 2) ++times;
    Duration& longest = tally.longest_trip[request.request_class];
    longest = std::max(longest, trips.to_origin(node, origin_of(request.object)));
  }
  return tally;
}

double share_of_working_set(const Capacity& capacity, const WorkloadProfile& profile) {
  const std::uint64_t whole =
      capacity.unit == Unit::objects ? profile.distinct_objects : profile.working_set_bytes;
  return static_cast<double>(capacity.amount) / static_cast<double>(whole);
}

void profile_tiers(const Scenario& scenario, WorkloadProfile& profile) {
  bool any_evicts = false;
  for (const RouterConfig& router : scenario.routers) {
    for (const TierConfig& tier : router.tiers) {
      auto found = std::ranges::find(profile.tiers, tier.name, &TierProfile::name);
      if (found == profile.tiers.end()) found = profile.tiers.insert(found, {tier.name});
      const double share = share_of_working_set(tier.capacity, profile);
      ++found->routers;
      found->total_share += share;
      found->bytes += share * static_cast<double>(profile.working_set_bytes);
      any_evicts = any_evicts || (&tier == router.tiers.data() && share < 1);
    }
  }
  if (!profile.tiers.empty() && !any_evicts) {
    profile.warnings.emplace_back(
        "Every router's first tier holds the whole working set, so nothing is evicted and most "
        "cache policies will look alike.");
  }
}

bool takes_virtual_time(const RouterConfig& router) {
  return std::ranges::any_of(
             router.links,
             [](const LinkConfig& link) { return link.rate || link.delay > Duration(); }) ||
         std::ranges::any_of(router.tiers,
                             [](const TierConfig& tier) { return tier.read_rate.has_value(); });
}

void warn_of_requests(const Scenario& scenario, const RequestTally& tally,
                      WorkloadProfile& profile) {
  if (profile.measured_requests == 0) return;
  if (tally.repeats == 0) {
    profile.warnings.emplace_back("No object is requested a second time, so no cache can hit.");
  }
  if (tally.at_origin == profile.measured_requests) {
    profile.warnings.emplace_back(
        "Every request is made at its object's origin, so none reaches a cache or a link.");
  }
  for (std::size_t index = 0; index < scenario.classes.size(); ++index) {
    const ClassConfig& config = scenario.routers[0].classes[index];
    if (tally.longest_trip[index] < config.timeout) continue;
    profile.warnings.push_back(fmt::format(
        "The timeout of class {}, {}, does not cover its longest round trip, {}, so {}.",
        config.name, format_duration(config.timeout), format_duration(tally.longest_trip[index]),
        config.adapts_timeout ? "Interests will be sent again until it has adapted"
                              : "requests may fail"));
  }
}

void warn_of_caches(Scenario& scenario) {
  const CatalogConfig& catalog = *scenario.catalog.config;
  const std::uint64_t smallest = std::ranges::min(catalog.sizes);
  std::map<std::string, std::uint64_t> too_small;
  bool wants_cache = false;
  bool has_tiers = false;
  for (const RouterConfig& router : scenario.routers) {
    if (router.cache.name == "none") continue;
    wants_cache = true;
    has_tiers = has_tiers || !router.tiers.empty();
    for (const TierConfig& tier : router.tiers) {
      if (tier.capacity.cost(smallest) > tier.capacity.amount) ++too_small[tier.name];
    }
  }
  if (wants_cache && !has_tiers) {
    scenario.warnings.emplace_back("No node has a tier, so nothing is cached; see routers.tiers.");
  }
  for (const auto& [name, routers] : too_small) {
    scenario.warnings.push_back(fmt::format("The tier {} is too small for any object at {}.", name,
                                            input::count_of(routers, "router")));
  }
}

void warn_of_sample(Scenario& scenario, const KeySample& sample) {
  scenario.warnings.push_back(
      fmt::format("This is a sample of {:g}% of the keys, with tiers scaled to match. It estimates "
                  "hit ratios and "
                  "writes; its queues, and the delays that come from them, mean nothing.",
                  100 * sample.share));
  constexpr std::uint64_t kEnoughObjects = 100;
  const CatalogConfig& catalog = *scenario.catalog.config;
  for (const RouterConfig& router : scenario.routers) {
    for (const TierConfig& tier : router.tiers) {
      const auto mean = static_cast<std::uint64_t>(catalog.mean_size);
      if (tier.capacity.amount >= kEnoughObjects * tier.capacity.cost(mean)) continue;
      scenario.warnings.push_back(
          fmt::format("In this sample the tier {} holds fewer than {} objects of the mean size, so "
                      "the estimates "
                      "are rough; raise 'sample'.",
                      tier.name, kEnoughObjects));
      return;
    }
  }
}

}  // namespace

WorkloadProfile profile_workload(const Scenario& scenario, const LoadProgress& on_progress) {
  const input::ProgressScope progress(on_progress);
  WorkloadProfile profile;
  const RequestTally tally = tally_requests(scenario, profile);
  profile.distinct_objects =
      tally.times_requested.size() - std::ranges::count(tally.times_requested, 0);
  profile.objects_requested_once = std::ranges::count(tally.times_requested, 1);
  if (scenario.classes.empty()) {
    profile.warnings.emplace_back(
        "There is no workload, so this scenario is only for `tiernet up`.");
  }
  if (profile.distinct_objects == 0) return profile;
  profile.repeat_share = static_cast<double>(tally.repeats) /
                         static_cast<double>(std::max<std::uint64_t>(profile.measured_requests, 1));
  warn_of_requests(scenario, tally, profile);
  profile_tiers(scenario, profile);
  return profile;
}

void add_warnings(Scenario& scenario) {
  if (scenario.classes.empty()) return;
  for (const WorkloadClass& each : scenario.classes) {
    if (each.requests == 0) {
      scenario.warnings.push_back(
          fmt::format("Class {} makes no requests, so it measures nothing.", each.name));
    } else if (each.warmup_requests == each.requests) {
      scenario.warnings.push_back(
          fmt::format("The warm-up takes all {} of class {}, so it measures nothing.",
                      input::count_of(each.requests, "request"), each.name));
    }
  }
  warn_of_caches(scenario);
  if (scenario.sample) warn_of_sample(scenario, *scenario.sample);
  if (std::ranges::none_of(scenario.routers, takes_virtual_time)) {
    scenario.notes.emplace_back(
        "No link or tier has a delay or a rate, so in virtual time every delay is 0; see "
        "topology.link.");
  }
}

}  // namespace tiernet
