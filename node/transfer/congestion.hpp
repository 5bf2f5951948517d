#pragma once

#include <algorithm>
#include <cstddef>

#include "common/time.hpp"

namespace tiernet {

/// A window that grows as TCP's does and halves once for each round of losses, and the time after
/// which an Interest counts as lost, by RFC 6298.
class Congestion {
 public:
  [[nodiscard]] std::size_t window() const { return static_cast<std::size_t>(window_); }
  [[nodiscard]] Duration timeout() const { return timeout_; }

  void on_answer() {
    window_ = std::min(window_ + (window_ < threshold_ ? 1 : 1 / window_), kMost);
  }

  /// Only of an Interest that was sent once.
  void on_round_trip(Duration trip) {
    if (smoothed_ == Duration::zero()) {
      smoothed_ = trip;
      variation_ = trip / 2;
    }
    variation_ = (3 * variation_ + std::chrono::abs(smoothed_ - trip)) / 4;
    smoothed_ = (7 * smoothed_ + trip) / 8;
    timeout_ = smoothed_ + std::max(4 * variation_, kLeastMargin);
  }

  void on_loss(Time sent, Time now) {
    if (sent < last_cut_) return;
    last_cut_ = now;
    window_ = threshold_ = std::max(window_ / 2, kLeast);
    timeout_ = std::max(timeout_, std::min(2 * timeout_, kLongestBackoff));
  }

 private:
  /// Links also lose packets at random, which a smaller window would not help.
  static constexpr double kLeast = 8;
  static constexpr double kMost = 256;
  /// Routers hold back a retransmission that comes within 10 ms.
  static constexpr Duration kLeastMargin = std::chrono::milliseconds(12);
  static constexpr Duration kLongestBackoff = std::chrono::seconds(4);

  double window_ = kLeast;
  double threshold_ = kMost;
  Duration smoothed_{};
  Duration variation_{};
  Duration timeout_ = std::chrono::milliseconds(250);
  Time last_cut_{};
};

}  // namespace tiernet
