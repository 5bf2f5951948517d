#pragma once

#include <algorithm>
#include <chrono>

#include "common/time.hpp"

namespace tiernet {

using WallClock = std::chrono::steady_clock;

/// Scenario time, which stands at 0 until `start` and then runs `speed` times as fast as real time.
struct ScenarioClock {
  WallClock::time_point start = WallClock::time_point::max();
  double speed = 1;

  [[nodiscard]] Time at(WallClock::time_point wall) const {
    return wall <= start ? Time{} : from_seconds(to_seconds(wall - start) * speed);
  }

  /// Rounded up, so that an alarm never rings early.
  [[nodiscard]] WallClock::time_point when(Time time) const {
    if (time == kNever) return WallClock::time_point::max();
    return start + from_seconds(to_seconds(std::max(time, Time{})) / speed) + Duration(1);
  }
};

}  // namespace tiernet
