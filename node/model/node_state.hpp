#pragma once

#include <utility>

#include "common/random.hpp"
#include "node/model/config.hpp"
#include "node/model/report.hpp"

namespace tiernet {

/// What all parts of one router share: its settings, the time of the present event, its counts.
struct NodeState {
  explicit NodeState(RouterConfig settings, Timeline* shared_timeline = nullptr)
      : config(std::move(settings)),
        report(config),
        timeline(shared_timeline != nullptr ? *shared_timeline : report.timeline) {}
  NodeState(const NodeState&) = delete;
  NodeState& operator=(const NodeState&) = delete;

  Ledger& ledger(Purpose purpose) { return report.ledger(purpose); }
  /// For what belongs to no single request.
  Ledger& ledger_by_time() {
    return ledger(now < report.measured_from ? Purpose::warmup : Purpose::measured);
  }
  /// Counts payload that left over a link at `time`, which is now or earlier.
  void count_sent(FaceId link, Purpose purpose, std::uint32_t bytes, bool first_chunk, Time time) {
    LinkCounters& counters = ledger(purpose).links[link];
    ++counters.data_packets;
    counters.objects += first_chunk ? 1 : 0;
    counters.bytes += bytes;
    if (purpose != Purpose::control) timeline.at(time).link_bytes += bytes;
    if (purpose == Purpose::measured_early && first_chunk) {
      report.early_cost += config.links[link].weight;
    }
  }
  Sample& sample() { return timeline.at(now); }

  [[nodiscard]] Random random(std::string_view label) const {
    return Random(config.seed).fork(config.name).fork(label);
  }

  const RouterConfig config;
  NodeReport report;
  Timeline& timeline;
  Time now = config.starts_at;
  Time rerouted_at{};  ///< When routing last took a fault into account.
};

}  // namespace tiernet
