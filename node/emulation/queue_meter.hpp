#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>

#include "node/model/core_state.hpp"

namespace tiernet {

/// Integrates the state of a link's or tier's queue over time. It counts time only as that passes,
/// and divides it at the end of the warm-up, so a count never covers more than the measured time.
class QueueMeter {
 public:
  struct Load {
    double busy = 0;  ///< The share of the server's rate that is in use.
    double length = 0;
    double squared_length = 0;
  };

  /// The queue has had `load` since the last call.
  void advance(Time to, const Load& load, NodeReport& report) {
    if (to <= until_) return;
    if (load.busy > 0) {
      const Time boundary = std::clamp(report.measured_from, until_, to);
      add(unbooked_[0], load, boundary - until_);
      add(unbooked_[1], load, to - boundary);
      report.last_busy = std::max(report.last_busy, to);
    }
    until_ = to;
  }

  /// Chunks that are not in the `load`, and each stay for `mean_stay`. By Little's law, the queue
  /// that they are in is as long as their stay is a multiple of one chunk's service.
  void add_train(std::uint32_t chunks, Duration mean_stay, Duration service,
                 const CoreState& node) {
    const double length = chunks * to_seconds(mean_stay) / std::max(to_seconds(service), 1e-9);
    add(unbooked_[node.now < node.report.measured_from ? 0 : 1], {0, 1.0 * chunks, chunks * length},
        mean_stay);
  }

  /// Moves whole units to the counters, and keeps the fractions, so that rounding does not add up.
  template <class Counters>
  void book(Counters& warmup, Counters& measured) {
    book(unbooked_[0], warmup);
    book(unbooked_[1], measured);
  }

 private:
  static constexpr double kMicrosecond = 1000;

  static void add(Load& sum, const Load& load, Duration time) {
    const auto nanoseconds = static_cast<double>(time.count());
    sum.busy += load.busy * nanoseconds;
    sum.length += load.length * nanoseconds;
    sum.squared_length += load.squared_length * nanoseconds;
  }

  static std::uint64_t take(double& nanoseconds, double unit) {
    const double whole = std::floor(nanoseconds / unit + 0.5);
    nanoseconds -= whole * unit;
    return static_cast<std::uint64_t>(std::clamp(whole, 0.0, 0x1p63));
  }

  template <class Counters>
  static void book(Load& sum, Counters& counters) {
    counters.busy_ns += take(sum.busy, 1);
    counters.sojourn_us += take(sum.length, kMicrosecond);
    if constexpr (requires { counters.squared_queue_us; }) {
      counters.squared_queue_us += take(sum.squared_length, kMicrosecond);
    }
  }

  Time until_{};
  std::array<Load, 2> unbooked_;  ///< In nanoseconds: of the warm-up, and after it.
};

}  // namespace tiernet
