#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <queue>
#include <vector>

#include "common/ring.hpp"
#include "node/emulation/counting_queues.hpp"
#include "node/emulation/queue_meter.hpp"
#include "node/emulation/stream_port.hpp"
#include "node/model/core_state.hpp"

namespace tiernet {

/// Counts payload that left over a link at `time`, which is now or earlier.
inline void count_sent(CoreState& node, FaceId link, Purpose purpose, std::uint64_t bytes,
                       std::uint32_t chunks, Time time) {
  LinkCounters& counters = node.ledger(purpose).links[link];
  counters.data_packets += chunks;
  counters.bytes += bytes;
  if (purpose != Purpose::control) node.timeline.at(time).link_bytes += bytes;
}

/// Counts the object whose first chunk that was.
inline void count_object_sent(CoreState& node, FaceId link, Purpose purpose, double weight) {
  ++node.ledger(purpose).links[link].objects;
  if (purpose == Purpose::measured_early) node.report.early_cost += weight;
}

/// One direction of a link that has a rate: when each packet leaves, and what has left so far. It
/// knows the sizes of packets, and does not hold them.
///
/// Data is first accepted and then scheduled. What is scheduled leaves in order, so a message
/// passes all Data that is only accepted.
class LinkQueue {
 public:
  struct Transmission {
    Duration service{};
    Time departure{};
    std::uint64_t bytes = 0;
    Purpose purpose = Purpose::control;
    bool is_data = false;
    bool first_chunk = false;
    std::uint32_t train_chunks = 0;  ///< Above 0 for a Train, which is not `is_data`.
  };

  LinkQueue(CoreState& node, const LinkConfig& config, FaceId link);

  /// Counts all that has left by `time`. It must come before any change to the queue.
  void advance(Time time);
  /// Forgets all that has not left.
  void clear();

  /// Nothing if the queue is full.
  std::optional<Transmission> accept(const Data& data, Purpose purpose, Random& random);
  /// These give the time at which the packet will have left, or nothing if there is no room.
  Time schedule(Transmission transmission);
  std::optional<Time> schedule_message(std::size_t bytes, double objects);
  Passage carry(const Train& train, const Passage& arrival);
  std::optional<Time> join_counting_queue(const Data& data, Purpose purpose, Random& random);

  [[nodiscard]] const Rate& rate() const { return rate_; }
  [[nodiscard]] bool is_counting() const { return counting_.has_value(); }
  /// When all that is scheduled will have left.
  [[nodiscard]] Time free_at() const;
  /// How long Data would wait if no message passed it.
  [[nodiscard]] Duration backlog() const { return free_at() - node_.now + unscheduled_; }
  [[nodiscard]] std::uint64_t queued_bytes() const { return bytes_; }
  void update_report();

 private:
  struct CountedResponse {
    Transmission transmission;
    CountingQueues::Key queue;
    bool merged = false;

    bool operator>(const CountedResponse& other) const {
      return transmission.departure > other.transmission.departure;
    }
  };

  [[nodiscard]] QueueMeter::Load load() const;
  void finish_scheduled();
  void finish_counted();
  void count(const Transmission& sent);

  CoreState& node_;
  FaceId link_;
  double weight_;
  Rate rate_;
  bool exponential_;
  ServiceTimeRounding round_;
  QueueMeter meter_;

  Ring<Transmission> scheduled_;
  Time scheduled_until_{};
  Duration unscheduled_{};
  std::uint64_t packets_ = 0;  ///< Of Data, scheduled or not.
  std::uint64_t bytes_ = 0;
  std::uint64_t messages_ = 0;

  std::optional<CountingQueues> counting_;
  std::priority_queue<CountedResponse, std::vector<CountedResponse>, std::greater<>> counted_;
  Time counted_until_{};
};

}  // namespace tiernet
