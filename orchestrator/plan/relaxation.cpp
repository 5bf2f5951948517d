#include "orchestrator/plan/relaxation.hpp"

#include <algorithm>
#include <utility>

#include "orchestrator/plan/search.hpp"

namespace tiernet::plan {
namespace {

/// Which items a linear program has to consider. In a long tail, most are worth less than the room
/// they would take anywhere, and the program's duals prove it.
class Shortlist {
 public:
  Shortlist(const Model& model, const Prices& prices)
      : model_(model), best_case_(gain_gradient(model, prices, model.empty_placement())) {
    Item items = 0;
    for (const Flow& flow : model.flows) items = std::max(items, flow.item + 1);
    included_.resize(items);
    for (const Index cell : indices_of(best_case_)) best_case_[cell] /= model.room_for(cell);
    extend(std::vector<double>(model.graph.nodes.size()));
  }

  [[nodiscard]] const std::vector<bool>& included() const { return included_; }

  /// Of the linear program: one for each cache that a flow of these items passes.
  [[nodiscard]] std::size_t rows() const {
    std::size_t count = 0;
    for (const Index cell : indices_of(model_.cells)) {
      const auto [node, item] = model_.cells[cell];
      if (included_[item] && model_.graph.nodes[node].capacity > 0)
        count += model_.uses_of(cell).size();
    }
    return count;
  }

  /// Adds the most promising of the items that could beat a node's price. False if there is none.
  bool extend(const std::vector<double>& prices_of_room) {
    std::vector<Item> added;
    for (const Index node : indices_of(model_.graph.nodes)) {
      std::vector<Index> cells;
      for (const Index cell : model_.cells_at(node)) {
        if (!included_[model_.cells[cell].item] && best_case_[cell] > prices_of_room[node]) {
          cells.push_back(cell);
        }
      }
      std::ranges::stable_sort(cells, std::greater(), [&](Index cell) { return best_case_[cell]; });
      double room = batch_ * model_.graph.nodes[node].capacity;
      for (const Index cell : cells) {
        if (room <= 0) break;
        room -= model_.room_for(cell);
        added.push_back(model_.cells[cell].item);
      }
    }
    for (const Item item : added) included_[item] = true;
    batch_ *= 2;
    return !added.empty();
  }

 private:
  const Model& model_;
  std::vector<double> best_case_;  ///< By cell: its gain with empty caches, for a unit of room.
  std::vector<bool> included_;
  double batch_ = 4;  ///< In capacities.
};

}  // namespace

PlacementColumns::PlacementColumns(const Model& model, LinearProgram& program,
                                   const std::vector<bool>& included)
    : model_(model), program_(program), columns_(model.cells.size(), kAbsent) {
  for (const Index node : indices_of(model.graph.nodes)) {
    const double capacity = model.graph.nodes[node].capacity;
    std::vector<LinearProgram::Term> used;
    for (const Index cell : model.cells_at(node)) {
      if (model.room_for(cell) > capacity) continue;
      if (!included.empty() && !included[model.cells[cell].item]) continue;
      columns_[cell] = program.add_column(0, 1);
      used.push_back({columns_[cell], model.room_for(cell)});
    }
    rows_.push_back(used.empty() ? kAbsent : program.add_row(-kUnlimited, used, capacity));
  }
}

bool PlacementColumns::append(Index hop, std::vector<LinearProgram::Term>& sum) const {
  const int column = columns_[model_.hops[hop].cell];
  if (column != kAbsent) sum.push_back({column});
  return column != kAbsent;
}

Placement PlacementColumns::placement() const {
  Placement placement = model_.empty_placement();
  for (const Index cell : indices_of(placement)) {
    if (columns_[cell] == kAbsent) continue;
    placement[cell] = std::clamp(program_.value(columns_[cell]), 0.0, 1.0);
  }
  return placement;
}

double PlacementColumns::price_of_room(Index node) const {
  return rows_[node] == kAbsent ? 0 : std::max(-program_.dual(rows_[node]), 0.0);
}

void add_relaxed_cost(LinearProgram& program, const PlacementColumns& columns, const Flow& flow,
                      const Prices& prices, std::optional<int> share_column) {
  std::vector<LinearProgram::Term> sum;
  if (share_column) sum.push_back({*share_column, -1});
  // Hops with no cache between them have the same shortfall, and share its column.
  double price = 0;
  const auto charge = [&](std::size_t terms) {
    if (price == 0 || terms == 0) return;
    std::vector row(sum.begin(), sum.begin() + static_cast<std::ptrdiff_t>(terms));
    row.push_back({program.add_column(0, kUnlimited, price)});
    program.add_row(share_column ? 0 : 1, row, kUnlimited);
  };
  for (const Index hop : flow.hops()) {
    if (columns.append(hop, sum)) {
      charge(sum.size() - 1);
      price = 0;
    }
    price += prices[hop];
  }
  charge(sum.size());
}

double normalise_prices(Prices& prices) {
  const double largest = prices.empty() ? 0 : std::ranges::max(prices);
  if (largest == 0) return 1;
  for (double& price : prices) price /= largest;
  return largest;
}

Relaxation relax(const Model& model, const Prices& prices) {
  constexpr std::size_t kMostRows = 15'000;
  Prices scaled = prices;
  normalise_prices(scaled);
  Shortlist shortlist(model, scaled);
  Placement placement = model.empty_placement();
  std::vector<double> prices_of_room(model.graph.nodes.size());
  if (std::ranges::count(shortlist.included(), true) == 0) return {placement, 0};
  do {
    if (shortlist.rows() > kMostRows) return relax_nearly(model, prices);
    LinearProgram program;
    const PlacementColumns columns(model, program, shortlist.included());
    for (const Flow& flow : model.flows) {
      if (shortlist.included()[flow.item]) add_relaxed_cost(program, columns, flow, scaled);
    }
    program.solve();
    placement = columns.placement();
    for (const Index node : indices_of(prices_of_room)) {
      prices_of_room[node] = columns.price_of_room(node);
    }
  } while (shortlist.extend(prices_of_room));
  const double bound = relaxed_gain(model, prices, placement);
  return {std::move(placement), bound};
}

Placement round_relaxation(const Model& model, const Prices& prices, const Placement& relaxed) {
  return greedy(model, {prices}, pipage_round(model, prices, relaxed));
}

double tangent_bound(const Model& model, const Objective& objective,
                     const std::vector<double>& saved) {
  double bound =
      total_worth(objective, saved) + relax(model, tangent_prices(objective, saved)).bound;
  for (const Index group : indices_of(saved)) {
    bound -= objective.slope(group, saved[group]) * saved[group];
  }
  const std::vector<double> never_in_use(model.hops.size());
  return std::min(bound, total_worth(objective, savings(objective, never_in_use)));
}

}  // namespace tiernet::plan
