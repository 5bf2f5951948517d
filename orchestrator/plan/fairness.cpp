#include "orchestrator/plan/fairness.hpp"

#include <algorithm>
#include <cmath>
#include <map>

namespace tiernet::plan {
namespace {

double fair_slope(double alpha, double gain) {
  return std::pow(alpha < 1 ? std::max(gain, kLeastFairGain) : gain + kLeastFairGain, -alpha);
}

}  // namespace

double fair_utility(double alpha, double gain) {
  if (alpha == 1) return std::log(gain + kLeastFairGain);
  return std::pow(alpha < 1 ? gain : gain + kLeastFairGain, 1 - alpha) / (1 - alpha);
}

Objective fair_objective(const Model& model, FairAmong among, double alpha) {
  Objective objective{routing_prices(model)};
  std::map<Index, Index> groups;
  for (const Flow& flow : model.flows) {
    const Index member = among == FairAmong::requests ? flow.demand
                         : among == FairAmong::items  ? flow.item
                                                      : flow.source;
    const Index group = groups.try_emplace(member, groups.size()).first->second;
    objective.groups.resize(flow.end_hop, group);
  }
  objective.group_count = static_cast<Index>(groups.size());
  objective.worth = [alpha](Index /*group*/, double gain) { return fair_utility(alpha, gain); };
  objective.slope = [alpha](Index /*group*/, double gain) { return fair_slope(alpha, gain); };
  return objective;
}

Placement ascend_relaxed_worth(const Model& model, const Objective& objective, Index steps) {
  Placement placement = model.uniform_placement();
  Placement best = placement;
  double best_worth = -kUnlimited;
  for (Index step = 1; step <= steps; ++step) {
    const std::vector<double> saved = savings(objective, relaxed_miss_chances(model, placement));
    if (const double worth = total_worth(objective, saved); worth > best_worth) {
      best_worth = worth;
      best = placement;
    }
    const std::vector<double> gradient =
        relaxed_gradient(model, tangent_prices(objective, saved), placement);
    // Slopes span many orders of magnitude, so only their direction is used.
    const double steepest = gradient.empty() ? 0 : std::ranges::max(gradient);
    if (steepest == 0) break;
    const double length = 0.5 / std::sqrt(step) / steepest;
    for (const Index cell : indices_of(placement)) placement[cell] += length * gradient[cell];
    model.project(placement);
  }
  return best;
}

}  // namespace tiernet::plan
