#pragma once

#include <algorithm>
#include <cmath>
#include <optional>

#include "common/units.hpp"

namespace tiernet::adaptive {

/// Seconds of delay, for all concerned, of fetching an object some way.
struct Cost {
  float fixed = 0;
  float scaled = 0;  ///< For an object of the mean size, and in proportion for others.

  [[nodiscard]] double at(double weight) const { return fixed + scaled * weight; }
  Cost operator+(const Cost& other) const { return {fixed + other.fixed, scaled + other.scaled}; }
  bool operator==(const Cost&) const = default;
  /// Whether the difference is worth a message.
  [[nodiscard]] bool differs_from(const Cost& other) const {
    return std::abs(fixed - other.fixed) + std::abs(scaled - other.scaled) > 0.05 * at(1);
  }
};

/// How far a usual cost moves towards the present one in `elapsed`.
inline double share_of_usual(Duration elapsed) {
  constexpr double kSecondsRemembered = 3;
  return 1 - std::exp(-to_seconds(elapsed) / kSecondsRemembered);
}

/// Prices the use of a link or a tier.
class Meter {
 public:
  Meter(const std::optional<Rate>& rate, const Rate& nominal, double mean_size)
      : shaped_(rate.has_value()),
        // With no stated rate it is too fast to queue: its speed only breaks ties.
        service_(rate ? 1 / rate->objects_per_second(mean_size)
                      : 0.01 / nominal.objects_per_second(mean_size)) {}

  [[nodiscard]] bool shaped() const { return shaped_; }
  [[nodiscard]] double service() const { return service_; }

  /// Work arrives: that many objects of the mean size.
  void add(Time now, double objects) {
    if (!shaped_) return;
    load_ = load(now) + objects / kMemory;
    updated_ = now;
  }

  /// A job waits for the backlog, and in turn delays all that come before the queue next empties.
  [[nodiscard]] float price(Time now, Duration backlog) const {
    if (!shaped_) return static_cast<float>(service_);
    return static_cast<float>((service_ + to_seconds(backlog)) /
                              (1 - std::min(load(now), kHighestLoad)));
  }

 private:
  static constexpr double kMemory = 50;        ///< The service times over which load is averaged.
  static constexpr double kHighestLoad = 0.8;  ///< Above it, the backlog tells the rest.

  [[nodiscard]] double load(Time now) const {
    return load_ * std::exp(-to_seconds(now - updated_) / (service_ * kMemory));
  }

  bool shaped_;
  double service_;
  double load_ = 0;
  Time updated_{};
};

}  // namespace tiernet::adaptive
