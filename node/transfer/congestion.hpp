#pragma once

#include <algorithm>
#include <cstddef>

#include "common/time.hpp"

namespace tiernet {

/// A window that grows as TCP's does and halves once for each round of losses, and the signs of a
/// loss. On a slow link the round trip grows faster than any estimate of it, so lateness alone is
/// no sign: a later Interest must have been answered, or nothing at all for a time-out (RFC 6298).
class Congestion {
 public:
  /// The window is kept so small that a round trip is about `longest_trip` at most.
  explicit Congestion(Duration longest_trip) : longest_trip_(longest_trip) {}

  [[nodiscard]] std::size_t window() const { return static_cast<std::size_t>(window_); }

  /// When an Interest counts as lost because later ones were answered. Never, while none was.
  [[nodiscard]] Time overtaken_at(Time sent) const {
    return sent < latest_answered_ ? sent + timeout_ : kNever;
  }
  /// When the oldest Interest counts as lost, if nothing is answered until then.
  [[nodiscard]] Time silent_at(Time sent) const {
    return std::max(sent, quiet_since_) + std::max(timeout_, backoff_);
  }

  /// `sent` is when the Interest was last sent, and `again` whether that was not the first time.
  void on_answer(Time sent, bool again, Time now) {
    const Duration trip = now - sent;
    quiet_since_ = now;
    if (!again) on_round_trip(trip);
    // An answer that comes too soon is to the first Interest, and says nothing of the others.
    if (trip >= shortest_trip_) latest_answered_ = std::max(latest_answered_, sent);
    if (trip > longest_trip_) {
      window_ = threshold_ = std::max(window_ - 0.5, 1.0);
    } else {
      window_ = std::min(window_ + (window_ < threshold_ ? 1 : 1 / window_), kMost);
    }
  }

  void on_loss(Time sent, Time now) {
    if (sent < last_cut_) return;
    last_cut_ = now;
    window_ = threshold_ = std::max(window_ / 2, std::min(window_, kLeast));
  }

  void on_silence(Time now) {
    quiet_since_ = now;
    backoff_ = std::min(2 * std::max(timeout_, backoff_), std::max(4 * timeout_, kFirstTimeout));
  }

 private:
  /// Links also lose packets at random, which a smaller window would not help.
  static constexpr double kLeast = 8;
  static constexpr double kMost = 256;
  /// Routers hold back a retransmission that comes within 10 ms.
  static constexpr Duration kLeastMargin = std::chrono::milliseconds(12);
  static constexpr Duration kFirstTimeout = std::chrono::seconds(1);

  void on_round_trip(Duration trip) {
    if (smoothed_ == Duration::zero()) {
      smoothed_ = trip;
      variation_ = trip / 2;
    }
    variation_ = (3 * variation_ + std::chrono::abs(smoothed_ - trip)) / 4;
    smoothed_ = (7 * smoothed_ + trip) / 8;
    timeout_ = smoothed_ + std::max(4 * variation_, kLeastMargin);
    backoff_ = {};
    shortest_trip_ = std::min(shortest_trip_, trip);
  }

  Duration longest_trip_;
  double window_ = kLeast;
  double threshold_ = kMost;
  Duration smoothed_{};
  Duration variation_{};
  Duration shortest_trip_ = Duration::max();
  Duration timeout_ = kFirstTimeout;
  Duration backoff_{};
  Time latest_answered_ = Time::min();  ///< When it was sent.
  Time quiet_since_{};
  Time last_cut_{};
};

}  // namespace tiernet
