#pragma once

#include <algorithm>
#include <cstddef>

#include <absl/container/inlined_vector.h>

#include "common/time.hpp"

namespace tiernet {

/// The times of the latest requests for one object, as an estimate of its rate.
class RequestTimes {
 public:
  [[nodiscard]] std::size_t size() const { return times_.size(); }

  /// Keeps the latest `most`.
  void add(Time now, std::size_t most) {
    if (times_.size() == most) times_.erase(times_.begin());
    times_.push_back(now);
  }

  /// Per second. A history that is still short counts from the start of the run, since counting
  /// from its first request would flatter newcomers.
  [[nodiscard]] double rate(Time now, std::size_t most) const {
    constexpr Duration kShortest = std::chrono::milliseconds(1);
    const Duration span = times_.size() == most ? now - times_.front() : now;
    return static_cast<double>(times_.size()) / to_seconds(std::max(span, kShortest));
  }

 private:
  absl::InlinedVector<Time, 3> times_;
};

}  // namespace tiernet
