// The chance that the next request is for object o, whose class is k, is
//
//   repeats * (v * nearby(o) / (all nearby + 1) + sum over h of w[k][h] * c[h](o) / (C[k][h] + 1))
//
// c[h](o) counts its requests with half-life h, C[k][h] adds that up over its class, and `repeats`
// is the share of requests that are for known objects. After each such request, the weights v and w
// move a step towards each term's share of that chance.
#include "node/policy/adaptive/demand.hpp"

#include <algorithm>
#include <bit>
#include <cmath>

namespace tiernet::adaptive {
namespace {

/// 2 to the power of `-halvings`, to about four digits. Unlike std::exp2, it is vectorised.
float halved(float halvings) {
  const float bounded = halvings < 60 ? halvings : 60;
  const auto whole = static_cast<std::int32_t>(bounded);
  const float rest = bounded - static_cast<float>(whole);
  const float fraction =
      1 + rest * (-0.693147F + rest * (0.239600F + rest * (-0.053200F + rest * 0.006747F)));
  return fraction * std::bit_cast<float>((127 - whole) << 23);
}

}  // namespace

Demand::Demand(double places)
    : histories_(static_cast<std::size_t>(std::clamp(8 * places, 0x1p16, 0x1p24))),
      averaged_over_(std::max(300.0, places / 2)) {
  double half_life = std::max(32.0, places / 4);
  for (std::size_t span = 0; span < kSpans; ++span, half_life *= 6) {
    decay_rates_[span] = span + 1 == kSpans ? 0 : static_cast<float>(1 / half_life);
    decay_steps_[span] = std::exp2(-static_cast<double>(decay_rates_[span]));
    // Until there is evidence, steady demand is the likelier.
    for (auto& weights : weights_)
      weights[span] = (1 - nearby_weight_) * (span + 1 == kSpans ? 0.92 : 0.02) / kClasses;
  }
}

std::size_t Demand::class_of(const History& history) {
  return history.seen <= 1 ? 0 : history.seen <= 3 ? 1 : 2;
}

Demand::BySpan Demand::counts_now(const History& history) const {
  const auto age = static_cast<float>(static_cast<std::uint32_t>(clock_) - history.last);
  BySpan counts = history.counts;
  for (std::size_t span = 0; span + 1 < kSpans; ++span) {
    counts[span] *= halved(age * decay_rates_[span]);
  }
  return counts;
}

void Demand::record(ObjectKey object) {
  ++clock_;
  for (auto& totals : totals_) {
    for (std::size_t span = 0; span < kSpans; ++span) {
      totals[span] = std::max(totals[span] * decay_steps_[span], 1e-9);
    }
  }
  History& history = histories_[object];
  const bool known = history.seen > 0 || history.heard > 0;
  repeats_ += ((known ? 1 : 0) - repeats_) / std::min(static_cast<double>(clock_) + 1, 1000.0);
  repeats_ = std::max(repeats_, 1e-6);
  if (known) {
    history.counts = counts_now(history);
    learn(history);
  }
  auto& before = totals_[class_of(history)];
  if (history.seen < UINT16_MAX) ++history.seen;
  auto& after = totals_[class_of(history)];
  for (std::size_t span = 0; span < kSpans; ++span) {
    before[span] -= history.counts[span];
    after[span] += ++history.counts[span];
  }
  history.last = static_cast<std::uint32_t>(clock_);
}

void Demand::hear(ObjectKey object) {
  History& history = histories_[object];
  if (history.heard == UINT16_MAX) return;
  ++history.heard;
  ++heard_;
}

void Demand::learn(const History& history) {
  const std::size_t kind = class_of(history);
  const BySpan& counts = history.counts;
  std::array<double, kSpans> foresaw{};
  const double foretold = nearby_weight_ * history.heard / (heard_ + 1);
  double total = foretold;
  for (std::size_t span = 0; span < kSpans; ++span) {
    total += foresaw[span] = weights_[kind][span] * counts[span] / (totals_[kind][span] + 1);
  }
  const double step = 1 / std::min(static_cast<double>(++updates_) + 20, averaged_over_);
  constexpr double kLeastWeight = 1e-4;  // So that a guess can come back.
  for (auto& weights : weights_) {
    for (double& weight : weights) weight = std::max(weight * (1 - step), kLeastWeight);
  }
  for (std::size_t span = 0; span < kSpans; ++span) {
    weights_[kind][span] += step * foresaw[span] / total;
  }
  nearby_weight_ = std::max(nearby_weight_ * (1 - step), kLeastWeight) + step * foretold / total;
}

Demand::Outlook Demand::outlook(ObjectKey object) const {
  const History* history = histories_.find(object);
  if (history == nullptr) return {};
  const std::size_t kind = class_of(*history);
  const BySpan counts = counts_now(*history);
  // What has held for so long can be expected to hold about as long again.
  const auto experience = static_cast<double>(clock_) + 200;
  const double by_nearby = repeats_ * nearby_weight_ * history->heard / (heard_ + 1);
  Outlook result{by_nearby, by_nearby * experience};
  for (std::size_t span = 0; span < kSpans; ++span) {
    const double chance =
        repeats_ * weights_[kind][span] * counts[span] / (totals_[kind][span] + 1);
    result.chance += chance;
    result.requests += chance / (1 / experience + decay_rates_[span]);
  }
  return result;
}

}  // namespace tiernet::adaptive
