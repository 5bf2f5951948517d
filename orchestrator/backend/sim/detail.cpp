#include "orchestrator/backend/sim/detail.hpp"

#include <algorithm>
#include <cmath>

#include <fmt/core.h>

#include "orchestrator/backend/sim/trains.hpp"

namespace tiernet {
namespace {

/// The CPU time of a run with packets, as a multiple of that with objects. The costs are in
/// packets, as measured on examples/cdn.yaml with objects of 64 KiB to 4 MB.
double estimated_speedup(const Scenario& scenario) {
  constexpr double kCostOfObject = 2.5;
  constexpr double kCostOfTrain = 0.35;
  constexpr double kCostOfStarting = 35'000;
  const CatalogConfig& catalog = *scenario.catalog.config;
  const auto requests = static_cast<double>(scenario.request_count);
  const double chunks = catalog.mean_size / static_cast<double>(catalog.chunk_size);
  const double packets = std::ceil(chunks / train_length_for(scenario.routers));
  const double trains = chunks / stream_train_length(scenario.routers);
  return (kCostOfStarting + requests * packets) /
         (kCostOfStarting + requests * (kCostOfObject + kCostOfTrain * trains));
}

}  // namespace

std::uint32_t stream_train_length(std::span<const RouterConfig> routers) {
  constexpr double kShortest = 8;
  constexpr double kLongest = 1 << 20;
  const CatalogConfig& catalog = *routers.front().catalog;
  const double share_of_object = static_cast<double>(catalog.chunk_size) / catalog.mean_size;
  double slowest_chunk = 0;
  const auto consider = [&](const std::optional<Rate>& rate) {
    if (!rate) return;
    slowest_chunk = std::max(slowest_chunk, rate->seconds_for(catalog.chunk_size, share_of_object));
  };
  double delays = 0;
  double links = 0;
  for (const RouterConfig& router : routers) {
    for (const TierConfig& tier : router.tiers) consider(tier.read_rate);
    for (const LinkConfig& link : router.links) {
      consider(link.rate);
      delays += to_seconds(link.delay);
      ++links;
    }
  }
  const double trip = 2 * delays / std::max(links, 1.0);
  const double length = slowest_chunk > 0 ? kTrainShareOfTrip * trip / slowest_chunk : kLongest;
  return static_cast<std::uint32_t>(std::clamp(length, kShortest, kLongest));
}

std::optional<std::string> needs_packets(const Scenario& scenario) {
  for (const RouterConfig& router : scenario.routers) {
    if (!router.changes.empty() || !router.outages.empty()) return "faults";
    for (const LinkConfig& link : router.links) {
      if (link.loss > 0) return "links that lose packets";
      if (link.rate && link.service != LinkService::fixed) return "random service times on links";
    }
    for (const ClassConfig& each : router.classes) {
      if (each.congestion != CongestionControl::none) return "congestion control";
      if (each.unsolicited) return "unsolicited Data";
    }
  }
  return std::nullopt;
}

std::optional<std::string> note_on_detail(const Scenario& scenario, bool simulated) {
  constexpr double kWorthANote = 10;
  if (scenario.detail == Detail::packets) {
    if (!simulated || needs_packets(scenario) || estimated_speedup(scenario) < kWorthANote) {
      return std::nullopt;
    }
    return "This run would be about ten times faster with 'detail: objects', or more. That moves "
           "whole objects, and gives nearly the same delays and hit ratios.";
  }
  if (!simulated) return "Ignored 'detail: objects', since real routers move packets.";
  if (const auto cause = needs_packets(scenario)) {
    return fmt::format("Ignored 'detail: objects', since it does not model {}.", *cause);
  }
  return std::nullopt;
}

}  // namespace tiernet
