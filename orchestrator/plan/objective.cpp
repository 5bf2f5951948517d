#include "orchestrator/plan/objective.hpp"

#include <algorithm>
#include <utility>

namespace tiernet::plan {

std::vector<double> savings(const Objective& objective, const std::vector<double>& miss_chances) {
  std::vector<double> saved(objective.group_count);
  for (const Index hop : indices_of(objective.groups)) {
    saved[objective.groups[hop]] += objective.prices[hop] * (1 - miss_chances[hop]);
  }
  return saved;
}

double total_worth(const Objective& objective, const std::vector<double>& saved) {
  double total = 0;
  for (const Index group : indices_of(saved)) total += objective.worth(group, saved[group]);
  return total;
}

double value_of(const Model& model, const Objective& objective, const Placement& placement) {
  if (objective.is_linear()) return gain(model, objective.prices, placement);
  return total_worth(objective, savings(objective, miss_chances(model, placement)));
}

Prices tangent_prices(const Objective& objective, const std::vector<double>& saved) {
  std::vector<double> slopes(saved.size());
  for (const Index group : indices_of(saved)) slopes[group] = objective.slope(group, saved[group]);
  Prices prices = objective.prices;
  for (const Index hop : indices_of(objective.groups)) prices[hop] *= slopes[objective.groups[hop]];
  return prices;
}

Tally::Tally(const Model& model, const Objective& objective, Placement placement)
    : model_(model),
      objective_(objective),
      placement_(std::move(placement)),
      saved_(objective.group_count),
      change_(objective.group_count) {
  first_copy_.reserve(model.flows.size());
  for (const Flow& flow : model.flows) {
    Index hop = flow.first_hop;
    while (hop < flow.end_hop && placement_[model.hops[hop].cell] == 0) ++hop;
    first_copy_.push_back(hop);
    if (objective.is_linear()) continue;
    for (; hop < flow.end_hop; ++hop) saved_[objective.groups[hop]] += objective.prices[hop];
  }
}

template <class Visit>
void Tally::for_hops_spared_by(Index cell, Visit visit) const {
  for (const auto [flow, at] : model_.uses_of(cell)) {
    if (at > first_copy_[flow]) continue;
    const Index end = model_.flows[flow].end_hop;
    Index hop = at;
    do {
      visit(hop++);
    } while (hop < end && placement_[model_.hops[hop].cell] == 0);
  }
}

double Tally::difference(Index cell) {
  double total = 0;
  if (objective_.is_linear()) {
    for_hops_spared_by(cell, [&](Index hop) { total += objective_.prices[hop]; });
    return total;
  }
  for_hops_spared_by(cell, [&](Index hop) {
    const Index group = objective_.groups[hop];
    if (change_[group] == 0) changed_.push_back(group);
    change_[group] += objective_.prices[hop];
  });
  for (const Index group : changed_) {
    const double change = std::exchange(change_[group], 0);
    const double without = std::max(saved_[group] - placement_[cell] * change, 0.0);
    total += objective_.worth(group, without + change) - objective_.worth(group, without);
  }
  changed_.clear();
  return total;
}

void Tally::hold(Index cell) {
  if (!objective_.is_linear()) {
    for_hops_spared_by(
        cell, [&](Index hop) { saved_[objective_.groups[hop]] += objective_.prices[hop]; });
  }
  placement_[cell] = 1;
  for (const auto [flow, at] : model_.uses_of(cell)) {
    first_copy_[flow] = std::min(first_copy_[flow], at);
  }
}

std::vector<double> sampled_gradient(const Model& model, const Objective& objective,
                                     const Placement& placement, Index samples, Random& random) {
  std::vector<double> gradient(placement.size());
  for (Index sample = 0; sample < samples; ++sample) {
    Placement drawn = placement;
    for (double& held : drawn) held = held > 0 && random.chance(held) ? 1 : 0;
    Tally tally(model, objective, std::move(drawn));
    for (const Index cell : indices_of(gradient)) {
      if (model.graph.nodes[model.cells[cell].node].capacity == 0) continue;
      gradient[cell] += tally.difference(cell) / samples;
    }
  }
  return gradient;
}

}  // namespace tiernet::plan
