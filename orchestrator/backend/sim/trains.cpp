#include "orchestrator/backend/sim/trains.hpp"

#include <algorithm>
#include <limits>
#include <numeric>

namespace tiernet {

bool treats_chunks_alike(const RouterConfig& router) {
  const auto link_parts = [](const LinkConfig& link) { return link.rate || link.loss > 0; };
  const auto tier_parts = [](const TierConfig& tier) { return tier.read_rate || tier.write_rate; };
  // Each Interest on a planned path carries it, and so counts as control traffic.
  const auto class_parts = [](const ClassConfig& each) {
    return each.congestion != CongestionControl::none ||
           std::ranges::any_of(each.rules,
                               [](const RequestRule& rule) { return !rule.path.empty(); });
  };
  return router.changes.empty() && router.outages.empty() &&
         std::ranges::none_of(router.links, link_parts) &&
         std::ranges::none_of(router.tiers, tier_parts) &&
         std::ranges::none_of(router.classes, class_parts);
}

std::uint32_t train_length_for(std::span<const RouterConfig> routers) {
  if (routers.empty() || !std::ranges::all_of(routers, treats_chunks_alike)) return 1;
  const CatalogConfig& catalog = *routers.front().catalog;
  if (catalog.largest_size() <= catalog.chunk_size) return 1;
  std::uint32_t length = ClassConfig().window;  // That of the policies' own fetches.
  for (const ClassConfig& each : routers.front().classes) length = std::gcd(length, each.window);
  const bool fits_a_packet =
      catalog.chunk_size * length <= std::numeric_limits<decltype(Data::size)>::max();
  return fits_a_packet ? length : 1;
}

bool parts_trains(const NodeReport& report, const RouterConfig& config, std::uint32_t length) {
  if (report.most_pit_records * length >= config.limits.pit_entries) return true;
  const auto has_dropped = [&](const Member<DropCounters>& reason) {
    return reason.value != &DropCounters::staging && report.drops.*reason.value > 0;
  };
  if (std::ranges::any_of(DropCounters::kMembers, has_dropped)) return true;
  return std::ranges::any_of(report.ledgers, [](const Ledger& ledger) {
    return std::ranges::any_of(ledger.classes, [](const ClassCounters& each) {
      return each.requests.retransmissions > 0 || each.requests.failed > 0;
    });
  });
}

}  // namespace tiernet
