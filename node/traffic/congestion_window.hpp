#pragma once

#include <cstdint>

#include "common/time.hpp"

namespace tiernet {

/// How many Interests may be outstanding. Below its threshold the window gains one for each answer
/// (slow start). Above it, AIMD gains one for each round trip and halves at congestion. CUBIC falls
/// to 0.8 and then follows 0.4 (t - K)^3 + W, which is back at the old window W after K seconds.
class CongestionWindow {
 public:
  struct Settings {
    double initial = 1;
    double least = 1;  ///< Congestion takes it no lower.
    double most = 1;
    bool cubic = false;
  };

  CongestionWindow() = default;
  explicit CongestionWindow(const Settings& settings)
      : settings_(settings), window_(settings.initial), threshold_(settings.most) {}

  [[nodiscard]] std::uint64_t size() const { return static_cast<std::uint64_t>(window_); }

  void on_answer(Time now, Duration round_trip) {
    if (window_ < settings_.most) grow(now, round_trip);
  }
  /// Interests are numbered as they are sent: the one of this `number` was lost or marked, and
  /// `next` is still to be sent. Those of one round trip make only one cut.
  void on_congestion(Time now, std::uint64_t number, std::uint64_t next);
  /// Ends slow start, and gives up that many places, but never the last.
  void shrink(double places);

 private:
  void grow(Time now, Duration round_trip);

  Settings settings_;
  double window_ = 1;
  double threshold_ = 1;
  std::uint64_t recovery_point_ = 0;
  double before_cut_ = 0;
  Time back_at_{};  ///< When CUBIC's curve reaches `before_cut_`.
};

}  // namespace tiernet
