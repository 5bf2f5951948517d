#include "orchestrator/plan/search.hpp"

#include <algorithm>
#include <iterator>
#include <optional>
#include <queue>
#include <utility>

#include <fmt/core.h>

#include "common/error.hpp"

namespace tiernet::plan {
namespace {

constexpr double kNearlyWhole = 1e-7;

struct Candidate {
  double merit = 0;
  Index cell = 0;

  bool operator<(const Candidate& other) const {
    return merit != other.merit ? merit < other.merit : cell > other.cell;
  }
};

double count_placements(const Model& model) {
  double count = 1;
  for (const Index node : indices_of(model.graph.nodes)) {
    const auto cells = static_cast<double>(model.cells_at(node).size());
    for (Index place = 0; place < model.places_at(node); ++place) {
      count = count * (cells - place) / (place + 1);
    }
  }
  return count;
}

/// Steps through the full placements like an odometer. False after the last.
bool next_placement(const Model& model, Placement& placement) {
  for (auto node = static_cast<Index>(model.graph.nodes.size()); node-- > 0;) {
    if (std::ranges::prev_permutation(model.row(placement, node)).found) return true;
  }
  return false;
}

/// At every node, the cells with the largest entries; in order.
std::vector<Index> steepest_cells(const Model& model, const std::vector<double>& gradient) {
  std::vector<Index> chosen;
  std::vector<Index> row;
  for (const Index node : indices_of(model.graph.nodes)) {
    const Index places = model.places_at(node);
    if (places == 0) continue;
    row.clear();
    for (const Index cell : model.cells_at(node)) row.push_back(cell);
    std::nth_element(row.begin(), row.begin() + places - 1, row.end(), [&](Index a, Index b) {
      return Candidate{gradient[b], b} < Candidate{gradient[a], a};
    });
    chosen.insert(chosen.end(), row.begin(), row.begin() + places);
  }
  std::ranges::sort(chosen);
  return chosen;
}

/// Both sets have equally many cells at each node, so their differences pair up node by node.
std::vector<Index> merge_sets(const std::vector<Index>& a, const std::vector<Index>& b,
                              double chance_of_a, Random& random) {
  std::vector<Index> merged;
  std::vector<Index> only_a;
  std::vector<Index> only_b;
  std::ranges::set_intersection(a, b, std::back_inserter(merged));
  std::ranges::set_difference(a, b, std::back_inserter(only_a));
  std::ranges::set_difference(b, a, std::back_inserter(only_b));
  for (const Index pair : indices_of(only_a)) {
    merged.push_back(random.chance(chance_of_a) ? only_a[pair] : only_b[pair]);
  }
  std::ranges::sort(merged);
  return merged;
}

bool snap_to_whole(double& marginal) {
  if (marginal > kNearlyWhole && marginal < 1 - kNearlyWhole) return false;
  marginal = marginal > 0.5 ? 1 : 0;
  return true;
}

void pipage_round_node(const Model& model, const Prices& prices, Index node, Placement& placement) {
  std::optional<Index> open;
  for (const Index cell : model.cells_at(node)) {
    if (snap_to_whole(placement[cell])) continue;
    if (!open) {
      open = cell;
      continue;
    }
    // Two items share no path, so the gain is linear in the shift: the slopes decide.
    const double second_slope = gain_slope(model, prices, placement, cell);
    const bool raise_first =
        gain_slope(model, prices, placement, *open) >= second_slope * (1 - 1e-12);
    double& raised = placement[raise_first ? *open : cell];
    double& lowered = placement[raise_first ? cell : *open];
    const double shift = std::min(1 - raised, lowered);
    raised += shift;
    lowered -= shift;
    const bool first_whole = snap_to_whole(placement[*open]);
    const bool second_whole = snap_to_whole(placement[cell]);
    if (first_whole) open = second_whole ? std::nullopt : std::optional(cell);
  }
  if (!open) return;
  const auto held = static_cast<Index>(std::ranges::count(model.row(placement, node), 1.0));
  placement[*open] = held < model.places_at(node) ? 1 : 0;
}

}  // namespace

Placement greedy(const Model& model, const Objective& objective, Placement start) {
  std::vector<double> room = model.graph.capacities();
  for (const Index cell : indices_of(start)) {
    room[model.cells[cell].node] -= start[cell] * model.room_for(cell);
  }
  Tally tally(model, objective, std::move(start));
  const auto fits = [&](Index cell) {
    return model.room_for(cell) <= room[model.cells[cell].node];
  };
  const auto rate = [&](Index cell) {
    return Candidate{tally.difference(cell) / model.room_for(cell), cell};
  };

  std::vector<Candidate> candidates;
  for (const Index cell : indices_of(model.cells)) {
    if (tally.placement()[cell] == 0 && fits(cell)) candidates.push_back(rate(cell));
  }
  // Increases only fall, so an old one is a bound, and only the top needs to be worked out anew.
  std::priority_queue<Candidate> queue({}, std::move(candidates));
  auto open_nodes = std::ranges::count_if(room, [](double left) { return left >= 1; });
  while (!queue.empty() && open_nodes > 0) {
    const Index cell = queue.top().cell;
    queue.pop();
    if (!fits(cell)) continue;
    if (const Candidate fresh = rate(cell); !queue.empty() && fresh < queue.top()) {
      queue.push(fresh);
      continue;
    }
    tally.hold(cell);
    double& left = room[model.cells[cell].node];
    left -= model.room_for(cell);
    if (left < 1) --open_nodes;
  }
  return tally.placement();
}

Placement brute_force(const Model& model, const Valuation& value, double limit) {
  if (const double count = count_placements(model); count > limit) {
    throw InputError(fmt::format(
        "brute force would have to try {} placements, and stops at {:.0f}; use another method",
        count < 1e300 ? fmt::format("{:.3g}", count) : "more than 1e300", limit));
  }
  Placement placement = model.empty_placement();
  for (const Index node : indices_of(model.graph.nodes)) {
    std::ranges::fill(model.row(placement, node).first(model.places_at(node)), 1);
  }
  Placement best = placement;
  double best_value = value(best);
  while (next_placement(model, placement)) {
    if (const double candidate = value(placement); candidate > best_value) {
      best_value = candidate;
      best = placement;
    }
  }
  return best;
}

Mixture continuous_greedy(const Model& model, const Gradient& gradient, Index steps) {
  Mixture mixture{.mean = model.empty_placement()};
  std::vector<double> times_chosen(model.cells.size());
  for (Index step = 0; step < steps; ++step) {
    mixture.parts.push_back(steepest_cells(model, gradient(mixture.mean)));
    for (const Index cell : mixture.parts.back()) mixture.mean[cell] = ++times_chosen[cell] / steps;
  }
  return mixture;
}

Placement swap_round(const Model& model, const Mixture& mixture, Random& random) {
  std::vector<Index> merged = mixture.parts.front();
  for (Index folded = 1; folded < mixture.parts.size(); ++folded) {
    merged = merge_sets(merged, mixture.parts[folded], folded / (folded + 1.0), random);
  }
  Placement placement = model.empty_placement();
  for (const Index cell : merged) placement[cell] = 1;
  return placement;
}

Placement best_swap_rounding(const Model& model, const Mixture& mixture, const Valuation& value,
                             Random& random) {
  constexpr int kDraws = 16;
  Placement best;
  double best_value = 0;
  for (int draw = 0; draw < kDraws; ++draw) {
    Placement drawn = swap_round(model, mixture, random);
    if (const double candidate = value(drawn); draw == 0 || candidate > best_value) {
      best_value = candidate;
      best = std::move(drawn);
    }
  }
  return best;
}

Placement pipage_round(const Model& model, const Prices& prices, Placement placement) {
  for (const Index node : indices_of(model.graph.nodes)) {
    if (!model.graph.nodes[node].in_bytes) {
      pipage_round_node(model, prices, node, placement);
      continue;
    }
    for (double& held : model.row(placement, node)) held = held >= 1 - kNearlyWhole ? 1 : 0;
  }
  return placement;
}

}  // namespace tiernet::plan
