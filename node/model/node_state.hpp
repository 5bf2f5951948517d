#pragma once

#include <utility>

#include "common/random.hpp"
#include "node/model/chunk_trains.hpp"
#include "node/model/config.hpp"
#include "node/model/report.hpp"
#include "node/model/trace.hpp"

namespace tiernet {

/// What all parts of one router share: its settings, the time of the present event, its counts.
struct NodeState {
  explicit NodeState(RouterConfig settings, Timeline* shared_timeline = nullptr,
                     const TrainSettings& train_settings = {})
      : config(std::move(settings)),
        report(config),
        timeline(shared_timeline != nullptr ? *shared_timeline : report.timeline),
        trains(*config.catalog, train_settings) {}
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
    counters.data_packets += trains.chunks_in(bytes);
    counters.objects += first_chunk ? 1 : 0;
    counters.bytes += bytes;
    if (purpose != Purpose::control) timeline.at(time).link_bytes += bytes;
    if (purpose == Purpose::measured_early && first_chunk) {
      report.early_cost += config.links[link].weight;
    }
  }
  Sample& sample() { return timeline.at(now); }

  /// Shows the tracer, if there is one, a step that an object's first chunk takes now.
  template <class Packet>
  void trace(TraceEvent::Kind kind, const Packet& packet, std::uint32_t nonce,
             FaceId face = kLocalFace, std::uint32_t number = 0) const {
    if (tracer == nullptr || packet.chunk != 0) [[likely]]
      return;
    tracer->trace({now, kind, packet.object, nonce, face, number});
  }

  [[nodiscard]] Random random(std::string_view label) const {
    return Random(config.seed).fork(config.name).fork(label);
  }

  const RouterConfig config;
  NodeReport report;
  Timeline& timeline;
  const ChunkTrains trains;
  Tracer* tracer = nullptr;
  Time now = config.starts_at;
  Time rerouted_at{};  ///< When routing last took a fault into account.
};

}  // namespace tiernet
