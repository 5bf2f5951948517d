#include "orchestrator/scenario/profile.hpp"

#include <algorithm>
#include <map>

#include <fmt/core.h>

#include "orchestrator/scenario/request_tally.hpp"
#include "orchestrator/scenario/text/strings.hpp"

namespace tiernet {
namespace {

double share_of_working_set(const Capacity& capacity, const RequestTally& tally) {
  const std::uint64_t whole =
      capacity.unit == Unit::objects ? tally.distinct_slices : tally.profile.working_set_bytes;
  return static_cast<double>(capacity.amount) / static_cast<double>(whole);
}

bool first_tiers_hold_all(const Scenario& scenario, const RequestTally& tally) {
  bool has_tiers = false;
  for (const RouterConfig& router : scenario.routers) {
    if (router.tiers.empty()) continue;
    if (share_of_working_set(router.tiers[0].capacity, tally) < 1) return false;
    has_tiers = true;
  }
  return has_tiers;
}

/// `until_sure` ends the pass once no warning can come of it.
RequestTally tally_requests(const Scenario& scenario, bool until_sure) {
  RequestTally tally(scenario);
  const auto stream = scenario.open_requests();
  std::uint64_t next_look = 16;
  for (std::uint64_t done = 0; const auto next = stream->next(); ++done) {
    // A trace shows the progress of its file.
    if (scenario.classes[next->request.request_class].demand) {
      input::count_progress("going through the requests", done, scenario.operation_count);
    }
    tally.add(*next);
    if (!until_sure || done < next_look) continue;
    if (tally.may_hit && tally.leaves_origin && !tally.may_time_out() &&
        !first_tiers_hold_all(scenario, tally))
      break;
    next_look += next_look / 8;
  }
  return tally;
}

std::vector<TierProfile> profile_tiers(const Scenario& scenario, const RequestTally& tally) {
  std::vector<TierProfile> tiers;
  for (const RouterConfig& router : scenario.routers) {
    for (const TierConfig& tier : router.tiers) {
      auto found = std::ranges::find(tiers, tier.name, &TierProfile::name);
      if (found == tiers.end()) found = tiers.insert(found, {tier.name});
      const double share = share_of_working_set(tier.capacity, tally);
      ++found->routers;
      found->total_share += share;
      found->bytes += share * static_cast<double>(tally.profile.working_set_bytes);
    }
  }
  return tiers;
}

bool takes_virtual_time(const RouterConfig& router) {
  return std::ranges::any_of(
             router.links,
             [](const LinkConfig& link) { return link.rate || link.delay > Duration(); }) ||
         std::ranges::any_of(router.tiers,
                             [](const TierConfig& tier) { return tier.read_rate.has_value(); });
}

void warn_of_requests(const Scenario& scenario, const RequestTally& tally,
                      std::vector<std::string>& warnings) {
  if (tally.profile.distinct_objects == 0) return;
  if (!tally.may_hit) {
    warnings.emplace_back("No object is requested a second time, so no cache can hit.");
  }
  if (!tally.leaves_origin) {
    warnings.emplace_back(
        "Every request is made at its object's origin, so none reaches a cache or a link.");
  }
  for (std::size_t index = 0; index < scenario.classes.size(); ++index) {
    const ClassConfig& config = scenario.routers[0].classes[index];
    if (tally.longest_trip[index] < config.timeout) continue;
    warnings.push_back(fmt::format(
        "The timeout of class {}, {}, does not cover its longest round trip, {}, so {}.",
        config.name, format_duration(config.timeout), format_duration(tally.longest_trip[index]),
        config.adapts_timeout ? "Interests will be sent again until it has adapted"
                              : "requests may fail"));
  }
  if (first_tiers_hold_all(scenario, tally)) {
    warnings.emplace_back(
        "Every router's first tier holds the whole working set, so nothing is evicted and most "
        "cache policies will look alike.");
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
  const RequestTally tally = tally_requests(scenario, false);
  WorkloadProfile profile = tally.profile;
  if (scenario.classes.empty()) {
    profile.warnings.emplace_back(
        "There is no workload, so this scenario is only for `tiernet up`.");
  }
  if (profile.distinct_objects == 0) return profile;
  profile.repeat_share = static_cast<double>(tally.measured_repeats) /
                         static_cast<double>(std::max<std::uint64_t>(profile.measured_requests, 1));
  warn_of_requests(scenario, tally, profile.warnings);
  profile.tiers = profile_tiers(scenario, tally);
  return profile;
}

void add_workload_warnings(Scenario& scenario, const LoadProgress& on_progress) {
  const input::ProgressScope progress(on_progress);
  warn_of_requests(scenario, tally_requests(scenario, true), scenario.warnings);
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
