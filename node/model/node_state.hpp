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
    return ledger(now < config.measure_from ? Purpose::warmup : Purpose::measured);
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
