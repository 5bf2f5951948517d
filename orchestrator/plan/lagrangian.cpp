// Admission control by the augmented Lagrangian.
#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "orchestrator/plan/admission.hpp"

namespace tiernet::plan {
namespace {

/// The limits are those of the links, then those of the caches. Each has a multiplier.
class Lagrangian {
 public:
  Lagrangian(const Model& model, const LinkLimits& limits)
      : model_(model),
        limits_(limits),
        point_{std::vector<double>(model.flows.size()), model.uniform_placement()},
        multipliers_(limits.size() + model.graph.nodes.size()) {}

  Admission solve() {
    constexpr int kMostRounds = 100;
    constexpr int kStepsInARound = 200;
    for (int round = 0; round < kMostRounds; ++round) {
      bool stationary = false;
      for (int step = 0; step < kStepsInARound && !stationary; ++step) stationary = !climb();
      const std::vector<double> updated = pressures(point_);
      const double moved = largest_difference(updated, multipliers_);
      multipliers_ = updated;
      if (stationary && moved < 1e-5) break;
    }
    return point_;
  }

 private:
  static double largest_difference(const std::vector<double>& a, const std::vector<double>& b) {
    double largest = 0;
    for (const Index at : indices_of(a)) largest = std::max(largest, std::abs(a[at] - b[at]));
    return largest;
  }

  /// For each limit, max(0, its multiplier - its slack).
  [[nodiscard]] std::vector<double> pressures(const Admission& point) const {
    std::vector<double> excess = link_loads(model_, point.rates, point.placement);
    for (const Index link : indices_of(limits_)) excess[link] -= limits_[link];
    for (const Index node : indices_of(model_.graph.nodes)) {
      excess.push_back(-static_cast<double>(model_.places_at(node)));
      for (const Index cell : model_.cells_at(node)) excess.back() += point.placement[cell];
    }
    for (const Index limit : indices_of(excess)) {
      excess[limit] = std::max(0.0, multipliers_[limit] + excess[limit]);
    }
    return excess;
  }

  [[nodiscard]] double merit(const Admission& point) const {
    const std::vector<double> pressure = pressures(point);
    return admission_utility(point.rates) -
           std::inner_product(pressure.begin(), pressure.end(), pressure.begin(), 0.0) / 2;
  }

  [[nodiscard]] Admission gradient() const {
    const std::vector<double> pressure = pressures(point_);
    const std::vector<double> missed = miss_chances(model_, point_.placement);
    Admission slopes;
    Prices prices;
    for (const Index flow : indices_of(model_.flows)) {
      slopes.rates.push_back(1 / (point_.rates[flow] + kUtilityOffset));
      for (const Index hop : model_.flows[flow].hops()) {
        slopes.rates.back() -= pressure[model_.hops[hop].link] * missed[hop];
        prices.push_back(pressure[model_.hops[hop].link] * point_.rates[flow]);
      }
    }
    slopes.placement = gain_gradient(model_, prices, point_.placement);
    for (const Index cell : indices_of(model_.cells)) {
      slopes.placement[cell] -= pressure[limits_.size() + model_.cells[cell].node];
    }
    return slopes;
  }

  /// The point after a step, clamped to its box, and the rise that the slopes promise for it.
  [[nodiscard]] std::pair<Admission, double> stepped(const Admission& slopes, double length) const {
    Admission next = point_;
    double promise = 0;
    const auto move = [&](double& value, double slope, double most) {
      const double before = std::exchange(value, std::clamp(value + length * slope, 0.0, most));
      promise += slope * (value - before);
    };
    for (const Index flow : indices_of(next.rates)) {
      move(next.rates[flow], slopes.rates[flow], model_.flows[flow].rate);
    }
    for (const Index cell : indices_of(next.placement)) {
      const double most = std::min(1.0, model_.graph.nodes[model_.cells[cell].node].capacity);
      move(next.placement[cell], slopes.placement[cell], most);
    }
    return {std::move(next), promise};
  }

  /// One backtracking gradient step. False at a stationary point.
  bool climb() {
    const Admission slopes = gradient();
    const Admission unit = stepped(slopes, 1).first;
    if (largest_difference(unit.rates, point_.rates) < 1e-4 &&
        largest_difference(unit.placement, point_.placement) < 1e-4) {
      return false;
    }
    const double before = merit(point_);
    length_ = std::min(2 * length_, 1.0);
    while (length_ > 1e-14) {
      auto [next, promise] = stepped(slopes, length_);
      if (merit(next) >= before + 1e-4 * promise) {
        point_ = std::move(next);
        return true;
      }
      length_ /= 2;
    }
    return false;
  }

  const Model& model_;
  const LinkLimits& limits_;
  Admission point_;
  std::vector<double> multipliers_;
  double length_ = 1;
};

}  // namespace

Admission admit_by_lagrangian(const Model& model, const LinkLimits& limits) {
  // The method meets the limits only nearly. Projecting and solving for the rates makes it exact.
  Placement placement = Lagrangian(model, limits).solve().placement;
  model.project(placement);
  return admit_best(model, limits, std::move(placement));
}

}  // namespace tiernet::plan
