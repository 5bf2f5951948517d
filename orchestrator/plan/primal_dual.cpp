// The relaxation by a first-order method, for cases too large for the simplex method.
#include <algorithm>
#include <cmath>
#include <utility>

#include "orchestrator/plan/relaxation.hpp"

namespace tiernet::plan {
namespace {

/// For any `open` in [0, 1], min(1, sum) is at most (1 - open) + open * sum. With one such figure
/// for each hop, L is bounded by a linear function, whose maximum is found node by node. Chambolle
/// and Pock's method, with diagonal steps, moves those figures and the placement to a saddle point.
class SaddleSearch {
 public:
  SaddleSearch(const Model& model, const Prices& prices)
      : model_(model),
        prices_(prices),
        stiffness_(gain_gradient(model, prices, model.empty_placement())),
        placement_(model.empty_placement()),
        open_(model.hops.size(), 1),
        slopes_(stiffness_),
        prices_of_room_(model.graph.nodes.size()),
        useful_(model.graph.nodes.size()) {
    for (const Index cell : indices_of(model.cells)) {
      const Index node = model.cells[cell].node;
      if (model.room_for(cell) > model.graph.nodes[node].capacity) stiffness_[cell] = 0;
      if (stiffness_[cell] > 0) useful_[node].push_back(cell);
    }
  }

  void step() {
    Placement ahead = placement_;
    for (const Index node : indices_of(useful_)) move_row(node);
    for (const Index cell : indices_of(ahead)) ahead[cell] = 2 * placement_[cell] - ahead[cell];
    std::ranges::fill(slopes_, 0);
    for (const Flow& flow : model_.flows) move_hops(flow, ahead);
  }

  [[nodiscard]] const Placement& placement() const { return placement_; }

  /// Valid whatever the prices of room are, and tight at the saddle point.
  [[nodiscard]] double bound() const {
    double total = 0;
    for (const Index hop : indices_of(open_)) total += prices_[hop] * (1 - open_[hop]);
    for (const Index node : indices_of(useful_)) {
      total += prices_of_room_[node] * model_.graph.nodes[node].capacity;
      for (const Index cell : useful_[node])
        total += std::max(0.0, surplus(cell, prices_of_room_[node]));
    }
    return total;
  }

 private:
  [[nodiscard]] double surplus(Index cell, double price) const {
    return slopes_[cell] - price * model_.room_for(cell);
  }
  [[nodiscard]] double moved(Index cell, double price) const {
    return std::clamp(placement_[cell] + surplus(cell, price) / stiffness_[cell], 0.0, 1.0);
  }

  /// The room that a node would use at a price, and how fast that falls with the price.
  [[nodiscard]] std::pair<double, double> use_of_room(Index node, double price) const {
    double used = 0;
    double fall = 0;
    for (const Index cell : useful_[node]) {
      const double held = moved(cell, price);
      const double room = model_.room_for(cell);
      used += held * room;
      if (held > 0 && held < 1) fall += room * room / stiffness_[cell];
    }
    return {used, fall};
  }

  /// Finds the least price at which the node's step fits, starting from the last.
  void move_row(Index node) {
    constexpr int kMostTries = 100;
    const double capacity = model_.graph.nodes[node].capacity;
    double& price = prices_of_room_[node];
    double low = -1;  // Until a price is known to be too low.
    double high = 0;
    for (const Index cell : useful_[node])
      high = std::max(high, 2 * stiffness_[cell] / model_.room_for(cell));
    for (int attempt = 0; attempt < kMostTries; ++attempt) {
      const auto [used, fall] = use_of_room(node, price);
      if (std::abs(used - capacity) <= 1e-9 * capacity || (price == 0 && used < capacity)) break;
      (used > capacity ? low : high) = price;
      if (fall > 0) price = std::max(0.0, price + (used - capacity) / fall);
      if (price <= low || price >= high) price = low < 0 ? 0 : (low + high) / 2;
    }
    for (const Index cell : useful_[node]) placement_[cell] = moved(cell, price);
  }

  void move_hops(const Flow& flow, const Placement& ahead) {
    double sum = 0;
    double terms = 0;
    for (const Index hop : flow.hops()) {
      const Index cell = model_.hops[hop].cell;
      sum += ahead[cell];
      terms += stiffness_[cell] > 0 ? 1 : 0;
      if (terms > 0) open_[hop] = std::clamp(open_[hop] + (1 - sum) / terms, 0.0, 1.0);
    }
    double beyond = 0;
    for (Index hop = flow.end_hop; hop-- > flow.first_hop;) {
      beyond += prices_[hop] * open_[hop];
      slopes_[model_.hops[hop].cell] += beyond;
    }
  }

  const Model& model_;
  const Prices& prices_;
  std::vector<double> stiffness_;  ///< By cell: its slope with empty caches; 0 if it cannot fit.
  Placement placement_;
  std::vector<double> open_;
  std::vector<double> slopes_;  ///< Of the linear function.
  std::vector<double> prices_of_room_;
  std::vector<std::vector<Index>> useful_;  ///< By node, its cells with a stiffness.
};

}  // namespace

Relaxation relax_nearly(const Model& model, const Prices& prices) {
  constexpr int kMostChecks = 300;
  constexpr int kStepsBetweenChecks = 10;
  constexpr double kGap = 1e-3;
  SaddleSearch search(model, prices);
  Relaxation best{model.empty_placement(), empty_cost(prices)};
  double reached = 0;
  for (int check = 0; check < kMostChecks && best.bound > (1 + kGap) * reached; ++check) {
    for (int step = 0; step < kStepsBetweenChecks; ++step) search.step();
    best.bound = std::min(best.bound, search.bound());
    if (const double value = relaxed_gain(model, prices, search.placement()); value > reached) {
      reached = value;
      best.placement = search.placement();
    }
  }
  return best;
}

}  // namespace tiernet::plan
