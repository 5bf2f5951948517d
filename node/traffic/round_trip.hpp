#pragma once

#include <algorithm>

#include "common/time.hpp"

namespace tiernet {

/// The smoothed round trip and its variation, as in RFC 6298.
class RoundTripEstimator {
 public:
  /// Only for an Interest that was sent once: of several, nobody knows which was answered.
  void add(Duration trip) {
    if (smoothed_ == Duration::zero()) {
      smoothed_ = trip;
      variation_ = trip / 2;
    }
    variation_ += (std::chrono::abs(smoothed_ - trip) - variation_) / 4;
    smoothed_ += (trip - smoothed_) / 8;
  }

  /// 0 before the first sample.
  [[nodiscard]] Duration smoothed() const { return smoothed_; }
  [[nodiscard]] Duration timeout(Duration least_margin) const {
    return smoothed_ + std::max(4 * variation_, least_margin);
  }

 private:
  Duration smoothed_{};
  Duration variation_{};
};

/// The time-out that the requests of one class share at one node. It is never below the class's
/// own, so it changes nothing in a run where that is never reached.
class AdaptiveTimeout {
 public:
  static constexpr Duration kLongestBackoff = std::chrono::seconds(60);

  explicit AdaptiveTimeout(Duration least) : least_(least) {}

  /// At least twice the round trip, since one burst can double a queue.
  [[nodiscard]] Duration get() const {
    return std::max({least_, backoff_, trips_.timeout(trips_.smoothed())});
  }

  void on_answer(Duration trip) {
    trips_.add(trip);
    backoff_ = {};
  }
  /// Karn's rule. If every Interest timed out there would never be a sample, so the time-out stays
  /// backed off until there is one.
  void on_answer_after_silence(Duration silence) {
    backoff_ = std::max(backoff_, std::min(2 * silence, kLongestBackoff));
  }

 private:
  Duration least_;
  Duration backoff_{};
  RoundTripEstimator trips_;
};

}  // namespace tiernet
