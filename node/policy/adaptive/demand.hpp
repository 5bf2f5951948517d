#pragma once

#include <array>
#include <cstdint>

#include "node/policy/support/recent_map.hpp"

namespace tiernet::adaptive {

/// Predicts which objects a node will be asked for.
///
/// Each object has a count at several half-lives, from short to endless. Each half-life is a guess
/// at how fast popularity changes, and a prediction mixes them. Every request shifts weight to the
/// guesses that foresaw it (online expectation-maximisation). Objects seen once, seldom and often
/// have weights of their own, so that one-timers and scans are discounted. What nodes
/// nearby have been asked for is one more guess, and earns its weight in the same way.
class Demand {
 public:
  /// `places` is about how many objects the node can hold.
  explicit Demand(double places);

  void record(ObjectKey object);
  /// Of a request that entered the network here or at a node nearby.
  void hear(ObjectKey object);
  [[nodiscard]] std::uint64_t requests() const { return clock_; }

  struct Outlook {
    double chance = 0;    ///< That the next request is for the object.
    double requests = 0;  ///< To expect before that no longer holds.
  };
  [[nodiscard]] Outlook outlook(ObjectKey object) const;

 private:
  static constexpr std::size_t kSpans = 5;
  static constexpr std::size_t kClasses = 3;
  using BySpan = std::array<float, kSpans>;

  struct History {
    BySpan counts{};
    std::uint32_t last = 0;  ///< The low half of the clock.
    std::uint16_t seen = 0;
    std::uint16_t heard = 0;
  };

  static std::size_t class_of(const History& history);
  [[nodiscard]] BySpan counts_now(const History& history) const;
  void learn(const History& history);

  BySpan decay_rates_{};  ///< Halvings for each request.
  std::array<double, kSpans> decay_steps_{};
  RecentMap<History> histories_;
  std::uint64_t clock_ = 0;
  std::uint64_t updates_ = 0;
  std::array<std::array<double, kSpans>, kClasses> totals_{};
  std::array<std::array<double, kSpans>, kClasses> weights_{};
  /// The requests over which the weights are averaged. More in a large cache, where a wrong guess
  /// takes long to undo.
  double averaged_over_;
  double heard_ = 0;
  double nearby_weight_ = 0.65;
  double repeats_ = 1;  ///< The share of requests that are for objects known before.
};

}  // namespace tiernet::adaptive
