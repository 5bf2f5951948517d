#pragma once

#include <chrono>
#include <cstdint>

namespace tiernet {

using Duration = std::chrono::nanoseconds;

/// Scenario time since the start of the run, whatever the backend and its speed.
using Time = Duration;

inline constexpr Time kNever = Time::max();

constexpr double to_seconds(Duration duration) {
  return static_cast<double>(duration.count()) / 1e9;
}

/// Rounds to the nearest nanosecond. Saturates at a century, so that sums do not overflow.
constexpr Duration from_seconds(double seconds) {
  constexpr double kCentury = 100 * 365.25 * 86400;
  const double bounded = seconds < -kCentury ? -kCentury : seconds < kCentury ? seconds : kCentury;
  return Duration{static_cast<std::int64_t>(bounded * 1e9 + (bounded < 0 ? -0.5 : 0.5))};
}

/// Rounds a server's service times to nanoseconds, and carries each error over to the next, so that
/// even the fastest server keeps its rate.
class ServiceTimeRounding {
 public:
  Duration operator()(double seconds) {
    // From here on the error is at most 0.005%, and equal jobs had better take equal times.
    constexpr double kLongEnough = 10e-6;
    if (seconds >= kLongEnough || seconds == 0) return from_seconds(seconds);
    carry_ += seconds;
    const Duration rounded = from_seconds(carry_ > 0 ? carry_ : 0);
    carry_ -= to_seconds(rounded);
    return rounded;
  }

 private:
  double carry_ = 0;
};

}  // namespace tiernet
