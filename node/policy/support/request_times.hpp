#pragma once

#include <algorithm>
#include <array>
#include <cstddef>

#include "common/time.hpp"

namespace tiernet {

/// The times of the latest requests for one object, as an estimate of its rate.
class RequestTimes {
 public:
  static constexpr std::size_t kMostKept = 8;

  [[nodiscard]] std::size_t size() const { return size_; }

  /// Keeps the latest `most`.
  void add(Time now, std::size_t most) {
    std::shift_right(times_.begin(), times_.end(), 1);
    times_.front() = now;
    size_ = std::min(size_ + 1, most);
  }

  /// Per second. A history that is still short counts from the start of the run, since counting
  /// from its first request would flatter newcomers.
  [[nodiscard]] double rate(Time now, std::size_t most) const {
    constexpr Duration kShortest = std::chrono::milliseconds(1);
    const Duration span = size_ == most ? now - times_[most - 1] : now;
    return static_cast<double>(size_) / to_seconds(std::max(span, kShortest));
  }

 private:
  std::array<Time, kMostKept> times_{};  ///< Latest first.
  std::size_t size_ = 0;
};

}  // namespace tiernet
