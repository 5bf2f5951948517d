#pragma once

#include <algorithm>
#include <cstdint>
#include <vector>

#include "orchestrator/backend/real/router_group.hpp"

namespace tiernet {

/// Fetches the events of real routers for a TraceSink. Without a sink it does nothing.
class TraceCollector {
 public:
  TraceCollector(RouterGroup& group, TraceSink* sink)
      : group_(group), sink_(sink), received_(group.size()), complete_until_(group.size()) {}

  /// Takes all that the router has. Throws as RouterClient does.
  void collect(NodeId node) {
    for (bool more = sink_ != nullptr; more;) {
      const TraceBatch batch = group_[node].trace(received_[node]);
      for (const TraceEvent& event : batch.events) sink_->add(node, event);
      received_[node] += batch.events.size();
      complete_until_[node] = batch.complete_until;
      more = batch.more;
    }
  }

  void collect_from_all() {
    if (sink_ == nullptr) return;
    Time complete = kNever;
    for (NodeId node = 0; node < group_.size(); ++node) {
      if (group_.is_down(node)) continue;
      group_.ask(node, [&](NodeId) { collect(node); });
      complete = std::min(complete, complete_until_[node]);
    }
    // The routers' clocks do not agree exactly.
    if (complete != kNever) sink_->complete_until(complete - std::chrono::seconds(1));
  }

  /// A new router has taken the place of the one that was there.
  void start_afresh(NodeId node) { received_[node] = 0; }

  void write_off(NodeId node, const ScheduledRequest& request) {
    if (sink_ == nullptr || !request.is_read()) return;
    for (const TraceEvent& event : written_off(request, request.time)) sink_->add(node, event);
  }

 private:
  RouterGroup& group_;
  TraceSink* sink_;
  std::vector<std::uint64_t> received_;
  std::vector<Time> complete_until_;
};

}  // namespace tiernet
