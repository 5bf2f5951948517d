#pragma once

#include <algorithm>
#include <cmath>

#include "node/policy/support/write_budget.hpp"

namespace tiernet::adaptive {

/// Keeps a tier's admissions within a budget, and spends it on the best candidates. Each write
/// raises a price and time lowers it, so it settles where just enough candidates can pay. Prices
/// and gains are in seconds of delay.
///
/// The tier's first fill is outside the budget. It takes only the better half of the candidates,
/// because what it takes will be dear to replace.
class WritePrice {
 public:
  WritePrice(Rate rate, double mean_size, std::uint64_t capacity)
      : rate_(rate),
        mean_seconds_(1 / rate.objects_per_second(mean_size)),
        budget_(rate, from_seconds(std::max(3 * mean_seconds_, 0.5))),
        unfilled_(capacity) {}

  /// What a write must gain; infinite if the budget is spent.
  [[nodiscard]] double toll(Time now, std::uint64_t size) const {
    return budget_.allows(now, size) ? price(now) * objects(size) : HUGE_VAL;
  }

  void spend(Time now, std::uint64_t size, double gain) {
    // The floor gives the price a scale to start from, and a quick way back after a lull.
    price_ = std::max(price(now), kFloor * gain / objects(size)) *
             std::exp(kStep * std::min(objects(size), 10.0));
    priced_ = now;
    budget_.spend(now, size);
  }

  /// Whether a candidate for free `space` is among the better ones of the first fill.
  bool fills(std::uint64_t space, double gain) {
    if (space > unfilled_) return false;
    const double density = gain / static_cast<double>(space);
    if (bar_ == 0) bar_ = density;
    const bool passes = density >= bar_;
    bar_ *= std::exp(passes ? kStep : -kStep);
    return passes;
  }
  void note_admission(std::uint64_t space) { unfilled_ -= std::min(space, unfilled_); }

 private:
  static constexpr double kStep = 0.1;
  static constexpr double kFloor = 0.05;

  [[nodiscard]] double objects(std::uint64_t size) const {
    return rate_.seconds_for(size) / mean_seconds_;
  }
  [[nodiscard]] double price(Time now) const {
    return price_ * std::exp(-kStep * to_seconds(now - priced_) / mean_seconds_);
  }

  Rate rate_;
  double mean_seconds_;
  WriteBudget budget_;
  double price_ = 0;
  Time priced_{};
  std::uint64_t unfilled_;
  double bar_ = 0;  ///< Follows the median of the fill's candidates.
};

}  // namespace tiernet::adaptive
