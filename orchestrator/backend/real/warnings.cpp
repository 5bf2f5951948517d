#include "orchestrator/backend/real/warnings.hpp"

#include <algorithm>
#include <map>
#include <optional>

#include <fmt/core.h>

namespace tiernet {
namespace {

double mean_seconds(const Histogram& values) {
  return values.total_seconds() / static_cast<double>(std::max<std::uint64_t>(values.count(), 1));
}

bool shapes_anything(const RouterConfig& router) {
  return std::ranges::any_of(router.links, [](const LinkConfig& link) {
    return link.rate.has_value() || link.delay > Duration::zero();
  });
}

/// Lateness matters by what it adds to the scenario's own delays.
std::optional<std::string> schedule_warning(std::span<const RouterConfig> configs,
                                            std::span<const RouterStatus> statuses, double speed) {
  constexpr double kAddedShare = 0.05;
  constexpr double kTailFloor = 0.25;
  constexpr double kTailShare = 0.5;
  // Timers always jitter. That is the machine's own time, unless --speed magnifies it beside delays
  // that the scenario has set.
  const double mean_floor =
      speed > 1 && std::ranges::any_of(configs, shapes_anything) ? 0.0005 : 0.005;
  Histogram lateness;
  Histogram delay;
  double hops = 0;
  for (const RouterStatus& status : statuses) {
    lateness += status.lateness;
    for (const auto& each : status.report.ledger(Purpose::measured).classes) {
      delay += each.delay;
      hops += static_cast<double>(each.requests.hops);
    }
  }
  hops /= static_cast<double>(std::max<std::uint64_t>(delay.count(), 1));
  const double mean = mean_seconds(lateness);
  const double tail = lateness.quantile_seconds(0.99);
  // A router is as late to read a packet or a tier as it is to send. A request waits for that at
  // both ends of each link, there and back, and once more where it is answered.
  const double added = mean * (4 * hops + 1);
  // In a run that is far behind, the delays are themselves mostly lateness.
  const double own_delay = std::min(mean_seconds(delay) - added, 10.0);
  if ((mean <= mean_floor || added <= kAddedShare * own_delay) &&
      tail <= std::max(kTailFloor, kTailShare * own_delay)) {
    return std::nullopt;
  }
  return fmt::format(
      "the routers fell behind schedule, so delays and hit ratios may be wrong: requests and "
      "packets left {} late on average, and 1% at least {} late, in scenario time, which adds "
      "about {} to the mean delay; {}",
      format_duration(from_seconds(mean)), format_duration(from_seconds(tail)),
      format_duration(from_seconds(added)),
      speed > 1 ? "lower --speed" : "lower the load, or use a --speed below 1");
}

void add_io_warnings(std::span<const RouterConfig> configs, std::span<const RouterStatus> statuses,
                     std::vector<std::string>& warnings) {
  std::map<std::pair<std::string, std::string>, int> routers_by_tier_and_io;
  for (std::size_t node = 0; node < statuses.size(); ++node) {
    const auto& tiers = statuses[node].report.tiers;
    for (std::size_t tier = 0; tier < tiers.size(); ++tier) {
      const std::string& io = tiers[tier].io;
      if (io.empty() || io == "io_uring, direct") continue;
      ++routers_by_tier_and_io[{configs[node].tiers[tier].name, io}];
    }
  }
  for (const auto& [tier_and_io, routers] : routers_by_tier_and_io) {
    warnings.push_back(
        fmt::format("tier '{}' could not use io_uring with direct I/O at {} of the routers, and "
                    "fell back to: {}",
                    tier_and_io.first, routers, tier_and_io.second));
  }
}

}  // namespace

std::vector<std::string> real_run_warnings(std::span<const RouterConfig> configs,
                                           std::span<const RouterStatus> statuses, double speed) {
  std::vector<std::string> warnings;
  if (auto warning = schedule_warning(configs, statuses, speed))
    warnings.push_back(std::move(*warning));
  add_io_warnings(configs, statuses, warnings);

  DaemonCounters daemon;
  DropCounters drops;
  for (const RouterStatus& status : statuses) {
    daemon += status.daemon;
    drops += status.report.drops;
  }
  const auto mention = [&warnings](std::uint64_t count, std::string_view what) {
    if (count > 0) warnings.push_back(fmt::format("{} {}", count, what));
  };
  mention(drops.socket,
          "packets or batches of them were dropped at a socket; lower the load or --speed, or "
          "raise the sysctls net.core.rmem_max and net.core.wmem_max");
  mention(daemon.fields_dropped, "packets had no room for their policy fields; use smaller chunks");
  mention(daemon.messages_dropped, "policy messages were dropped on the way to a slow neighbour");
  return warnings;
}

}  // namespace tiernet
