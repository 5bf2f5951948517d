#pragma once

#include <algorithm>
#include <cmath>
#include <optional>

#include "common/time.hpp"
#include "common/units.hpp"

namespace tiernet::adaptive {

/// Keeps a tier's admissions to a budget, and spends it on the best candidates. Credit accrues at
/// the budget's rate. With none saved, a write must gain more than recent ones did; as savings near
/// their limit, any gain will do, so that no credit is lost. Gains are in seconds of delay.
///
/// The tier's first fill is outside the budget. It takes only the better half of the candidates,
/// because what it takes will be dear to replace.
class WritePrice {
 public:
  WritePrice(Rate rate, double mean_size, std::uint64_t capacity, Time start)
      : rate_(rate),
        mean_seconds_(1 / rate.objects_per_second(mean_size)),
        start_(to_seconds(start)),
        spent_until_(start_),
        unfilled_(capacity) {}

  /// What a write must gain; infinite if the budget is spent.
  [[nodiscard]] double toll(Time now, std::uint64_t size) const {
    const double limit = most_saved(now);
    const double saved = std::min(to_seconds(now) - spent_until_, limit);
    const double cost = rate_.seconds_for(size);
    // An object that costs more than can be saved is written on credit.
    if (saved < std::min(cost, limit / 2)) return HUGE_VAL;
    return kHighestToll * std::max(1 - saved / (kAmple * limit), 0.0) * usual_gain_ * cost;
  }

  void spend(Time now, std::uint64_t size, double gain) {
    const double cost = rate_.seconds_for(size);
    spent_until_ = std::max(spent_until_, to_seconds(now) - most_saved(now)) + cost;
    // A geometric mean, which one rare prize does not upset.
    const double step = std::min(kStep * cost / mean_seconds_, 0.5);
    usual_gain_ =
        usual_gain_ > 0 ? usual_gain_ * std::pow(gain / cost / usual_gain_, step) : gain / cost;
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
  static constexpr double kHighestToll = 1.5;  ///< In usual gains.
  static constexpr double kAmple = 0.75;       ///< The share of the limit at which the toll ends.

  /// In seconds of the budget: a few objects' worth, or a small share of the time so far.
  [[nodiscard]] double most_saved(Time now) const {
    constexpr double kHour = 3600;
    return std::max(5 * mean_seconds_, std::min(0.02 * (to_seconds(now) - start_), kHour));
  }

  Rate rate_;
  double mean_seconds_;
  double start_;
  double spent_until_;
  double usual_gain_ = 0;  ///< Of recent writes, for each second of the budget.
  std::uint64_t unfilled_;
  double bar_ = 0;  ///< Follows the median of the fill's candidates.
};

}  // namespace tiernet::adaptive
