#include "node/policy/adaptive/demand.hpp"

#include <algorithm>
#include <cmath>

namespace tiernet::adaptive {

Demand::Demand(double places)
    : histories_(static_cast<std::size_t>(std::clamp(8 * places, 0x1p16, 0x1p24))) {
  double half_life = std::max(32.0, places / 4);
  for (std::size_t span = 0; span < kSpans; ++span, half_life *= 6) {
    decay_rates_[span] = span + 1 == kSpans ? 0 : static_cast<float>(1 / half_life);
    decay_steps_[span] = std::exp2(-static_cast<double>(decay_rates_[span]));
    // Until there is evidence, steady demand is the likelier.
    for (auto& weights : weights_) weights[span] = (span + 1 == kSpans ? 0.8 : 0.05) / kClasses;
  }
}

std::size_t Demand::class_of(const History& history) {
  return history.seen <= 1 ? 0 : history.seen <= 3 ? 1 : 2;
}

Demand::BySpan Demand::counts_now(const History& history) const {
  const auto age = static_cast<float>(static_cast<std::uint32_t>(clock_) - history.last);
  BySpan counts = history.counts;
  for (std::size_t span = 0; span + 1 < kSpans; ++span) {
    counts[span] *= std::exp2(std::max(-age * decay_rates_[span], -60.0F));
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
  const bool known = history.seen > 0;
  repeats_ += ((known ? 1 : 0) - repeats_) / std::min(static_cast<double>(clock_) + 1, 1000.0);
  if (known) {
    history.counts = counts_now(history);
    learn(class_of(history), history.counts);
  }
  auto& before = totals_[class_of(history)];
  history.seen += history.seen < 1000 ? 1 : 0;
  auto& after = totals_[class_of(history)];
  for (std::size_t span = 0; span < kSpans; ++span) {
    before[span] -= history.counts[span];
    after[span] += ++history.counts[span];
  }
  history.last = static_cast<std::uint32_t>(clock_);
}

void Demand::learn(std::size_t kind, const BySpan& counts) {
  std::array<double, kSpans> foresaw{};
  double total = 0;
  for (std::size_t span = 0; span < kSpans; ++span) {
    total += foresaw[span] = weights_[kind][span] * counts[span] / (totals_[kind][span] + 1);
  }
  constexpr double kLessonsRemembered = 300;
  const double step = 1 / std::min(static_cast<double>(++lessons_) + 20, kLessonsRemembered);
  constexpr double kLeastWeight = 1e-4;  // So that a guess can come back.
  for (auto& weights : weights_) {
    for (double& weight : weights) weight = std::max(weight * (1 - step), kLeastWeight);
  }
  for (std::size_t span = 0; span < kSpans; ++span) {
    weights_[kind][span] += step * foresaw[span] / total;
  }
}

Demand::Outlook Demand::outlook(ObjectKey object) const {
  const History* history = histories_.find(object);
  if (history == nullptr) return {};
  const std::size_t kind = class_of(*history);
  const BySpan counts = counts_now(*history);
  // What has held for so long can be expected to hold about as long again.
  const auto experience = static_cast<double>(clock_) + 200;
  Outlook result;
  for (std::size_t span = 0; span < kSpans; ++span) {
    const double chance =
        repeats_ * weights_[kind][span] * counts[span] / (totals_[kind][span] + 1);
    result.chance += chance;
    result.requests += chance / (1 / experience + decay_rates_[span]);
  }
  return result;
}

}  // namespace tiernet::adaptive
