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

/// Lateness matters in proportion to the delays being measured. The floors keep the ordinary jitter
/// of timers from counting in a run whose delays are tiny.
std::optional<std::string> schedule_warning(std::span<const RouterStatus> statuses, double speed) {
  constexpr double kMeanFloor = 0.005;
  constexpr double kMeanShare = 0.015;
  constexpr double kTailFloor = 0.25;
  constexpr double kTailShare = 0.5;
  Histogram lateness;
  Histogram delay;
  for (const RouterStatus& status : statuses) {
    lateness += status.lateness;
    for (const auto& each : status.report.ledger(Purpose::measured).classes) delay += each.delay;
  }
  const double mean = mean_seconds(lateness);
  const double tail = lateness.quantile_seconds(0.99);
  // In a run that is far behind, the delays are themselves mostly lateness.
  const double typical_delay = std::min(mean_seconds(delay), 10.0);
  if (mean <= std::max(kMeanFloor, kMeanShare * typical_delay) &&
      tail <= std::max(kTailFloor, kTailShare * typical_delay)) {
    return std::nullopt;
  }
  return fmt::format(
      "the routers fell behind schedule, so delays and hit ratios may be wrong: requests and "
      "packets left {} late on average, and 1% at least {} late, in scenario time; {}",
      format_duration(from_seconds(mean)), format_duration(from_seconds(tail)),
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
  if (auto warning = schedule_warning(statuses, speed)) warnings.push_back(std::move(*warning));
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
