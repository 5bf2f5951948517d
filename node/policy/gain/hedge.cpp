#include "node/policy/gain/hedge.hpp"

#include <algorithm>
#include <cmath>
#include <utility>
#include <vector>

namespace tiernet::gain {

Hedge::Hedge(std::uint64_t items)
    : items_(items), log_total_(std::log(static_cast<double>(items))) {}

double Hedge::chance(ObjectId item) const {
  const auto found = log_weights_.find(item);
  return std::exp((found == log_weights_.end() ? 0 : found->second) - log_total_);
}

ObjectId Hedge::draw(Random& random) const {
  double left = random.uniform();
  for (const auto& [item, log_weight] : log_weights_) {
    left -= std::exp(log_weight - log_total_);
    if (left < 0) return item;
  }
  if (log_weights_.size() >= items_) return log_weights_.rbegin()->first;
  auto unrewarded = static_cast<ObjectId>(random.below(items_ - log_weights_.size()));
  for (const auto& [item, log_weight] : log_weights_) unrewarded += item <= unrewarded ? 1 : 0;
  return unrewarded;
}

void Hedge::learn(const Rewards& rewards) {
  for (const auto& [item, reward] : rewards) {
    double& log_weight = log_weights_[item];
    log_weight += reward;
    const double log_added = log_weight + std::log(-std::expm1(-reward));
    log_total_ =
        std::max(log_total_, log_added) + std::log1p(std::exp(-std::abs(log_total_ - log_added)));
  }
}

ObjectId Hedge::learn_and_redraw(const Rewards& rewards, ObjectId held, Random& random) {
  const double held_before = chance(held);
  // Only an item with a reward can become likelier.
  std::vector<std::pair<ObjectId, double>> rises;
  for (const auto& [item, reward] : rewards) rises.emplace_back(item, -chance(item));
  learn(rewards);
  if (random.uniform() * held_before < chance(held)) return held;

  double total = 0;
  for (auto& [item, rise] : rises) total += rise = std::max(0.0, rise + chance(item));
  double left = random.uniform() * total;
  for (const auto& [item, rise] : rises) {
    left -= rise;
    if (left < 0) return item;
  }
  return held;
}

ObjectId Hedge::redraw_after(const Hedge& earlier, ObjectId held, Random& random) const {
  if (random.uniform() * earlier.chance(held) < chance(held)) return held;
  // By rejection, which takes one draw a call on average.
  constexpr int kMostDraws = 100'000;
  for (int attempt = 0; attempt < kMostDraws; ++attempt) {
    const ObjectId item = draw(random);
    if (random.uniform() * chance(item) > earlier.chance(item)) return item;
  }
  return held;
}

}  // namespace tiernet::gain
