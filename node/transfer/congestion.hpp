#pragma once

#include <algorithm>
#include <cstdint>

#include "common/time.hpp"
#include "node/traffic/congestion_window.hpp"
#include "node/traffic/round_trip.hpp"

namespace tiernet {

/// The window of a file's fetch, and the signs of a loss. On a slow link the round trip grows
/// faster than any estimate of it, so lateness alone is no sign: a later Interest must have been
/// answered, or nothing at all for a time-out.
class Congestion {
 public:
  /// The window is kept so small that a round trip is about `longest_trip` at most.
  explicit Congestion(Duration longest_trip) : longest_trip_(longest_trip) {}

  [[nodiscard]] std::size_t window() const { return window_.size(); }

  /// When an Interest counts as lost because later ones were answered. Never, while none was.
  [[nodiscard]] Time overtaken_at(Time sent) const {
    return sent < latest_answered_ ? sent + timeout_ : kNever;
  }
  /// When the oldest Interest counts as lost, if nothing is answered until then.
  [[nodiscard]] Time silent_at(Time sent) const {
    return std::max(sent, quiet_since_) + std::max(timeout_, backoff_);
  }

  /// Gives the Interest's sequence number.
  std::uint64_t on_send() { return next_sequence_++; }

  /// `sent` is when the Interest was last sent, and `again` whether that was not the first time.
  void on_answer(Time sent, bool again, Time now) {
    const Duration trip = now - sent;
    quiet_since_ = now;
    if (!again) on_round_trip(trip);
    // An answer that comes too soon is to the first Interest, and says nothing of the others.
    if (trip >= shortest_trip_) latest_answered_ = std::max(latest_answered_, sent);
    if (trip > longest_trip_) {
      window_.shrink(0.5);
    } else {
      window_.on_answer(now, trip);
    }
  }

  void on_loss(std::uint64_t sequence, Time now) {
    window_.on_congestion(now, sequence, next_sequence_);
  }

  void on_silence(Time now) {
    quiet_since_ = now;
    backoff_ = std::min(2 * std::max(timeout_, backoff_), std::max(4 * timeout_, kFirstTimeout));
  }

 private:
  /// Routers hold back a retransmission that comes within 10 ms.
  static constexpr Duration kLeastMargin = std::chrono::milliseconds(12);
  static constexpr Duration kFirstTimeout = std::chrono::seconds(1);

  void on_round_trip(Duration trip) {
    trips_.add(trip);
    timeout_ = trips_.timeout(kLeastMargin);
    backoff_ = {};
    shortest_trip_ = std::min(shortest_trip_, trip);
  }

  Duration longest_trip_;
  /// Links also lose packets at random, which a window below 8 would not help.
  CongestionWindow window_{{.initial = 8, .least = 8, .most = 256}};
  RoundTripEstimator trips_;
  std::uint64_t next_sequence_ = 0;
  Duration shortest_trip_ = Duration::max();
  Duration timeout_ = kFirstTimeout;
  Duration backoff_{};
  Time latest_answered_ = Time::min();  ///< When it was sent.
  Time quiet_since_{};
};

}  // namespace tiernet
