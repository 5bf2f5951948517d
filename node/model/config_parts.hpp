#pragma once

#include <algorithm>
#include <cstdint>
#include <span>
#include <string_view>

#include "node/model/config.hpp"

// A RouterConfig falls into three, and each part of a router is given only its own. The views last
// as long as the RouterConfig does.

namespace tiernet {

/// The router itself: all that its forwarder and store know in advance.
struct CoreConfig {
  explicit CoreConfig(const RouterConfig& config)
      : aggregate(config.aggregate),
        admit_unsolicited(config.admit_unsolicited),
        limits(config.limits),
        usual_size(static_cast<std::uint64_t>(config.catalog->mean_size)) {}

  bool aggregate;
  bool admit_unsolicited;
  Limits limits;
  std::uint64_t usual_size;  ///< For an Interest that does not say how large its object is.
};

/// Its emulated surroundings: what links and tiers take, and what breaks.
struct EmulationConfig {
  explicit EmulationConfig(const RouterConfig& config)
      : links(config.links),
        tiers(config.tiers),
        changes(config.changes),
        starts_at(config.starts_at),
        messages(config.messages),
        mean_object_size(config.catalog->mean_size),
        marks_congestion(std::ranges::any_of(config.classes, [](const ClassConfig& each) {
          return each.congestion != CongestionControl::none;
        })) {}

  std::span<const LinkConfig> links;
  std::span<const TierConfig> tiers;
  std::span<const Change> changes;
  Time starts_at;
  MessageModel messages;
  double mean_object_size;  ///< Turns a message's bytes into a rate's objects.
  bool marks_congestion;
};

/// The traffic beside it: what its consumer asks for, and what its origin serves.
struct TrafficConfig {
  explicit TrafficConfig(const RouterConfig& config)
      : name(config.name),
        catalog(*config.catalog),
        classes(config.classes),
        routes(config.origin_routes),
        measure_from(config.measure_from),
        label_flows(config.label_flows) {}

  std::string_view name;
  const CatalogConfig& catalog;
  std::span<const ClassConfig> classes;
  const OriginRoutes& routes;  ///< As at the start, for what a request would cost with no cache.
  Time measure_from;
  bool label_flows;
};

}  // namespace tiernet
