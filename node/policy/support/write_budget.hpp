#pragma once

#include <algorithm>
#include <cstdint>

#include "common/time.hpp"
#include "common/units.hpp"

namespace tiernet {

/// Holds writes to a rate. Credit accrues from the start of the run, and at most `window` of it
/// can be saved up.
class WriteBudget {
 public:
  WriteBudget(Rate rate, Duration window) : rate_(rate), window_(window) {}

  /// From 0 when all credit is spent to 1 when no more can be saved.
  [[nodiscard]] double headroom(Time now) const {
    return std::clamp(to_seconds(now - spent_until_) / to_seconds(window_), 0.0, 1.0);
  }

  /// An object that costs more than can be saved up is allowed when nothing more can be.
  [[nodiscard]] bool allows(Time now, std::uint64_t size) const {
    return now - spent_until_ >= std::min(price(size), window_);
  }

  void spend(Time now, std::uint64_t size) {
    spent_until_ = std::max(spent_until_, now - window_) + price(size);
  }

 private:
  [[nodiscard]] Duration price(std::uint64_t size) const {
    return from_seconds(rate_.seconds_for(size));
  }

  Rate rate_;
  Duration window_;
  Time spent_until_{};
};

}  // namespace tiernet
