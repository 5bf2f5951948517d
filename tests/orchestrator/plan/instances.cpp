#include "tests/orchestrator/plan/instances.hpp"

#include <string>
#include <utility>

namespace tiernet::plan {
namespace {

using Paths = std::vector<ModelBuilder::Path>;

Graph two_way_graph(const std::vector<double>& capacities, const std::vector<Graph::Link>& links,
                    double rate) {
  Graph graph;
  for (const double capacity : capacities) {
    graph.nodes.push_back({std::to_string(graph.nodes.size()), capacity});
  }
  for (const Graph::Link& link : links) {
    graph.links.push_back({link.from, link.to, link.weight, rate});
    graph.links.push_back({link.to, link.from, link.weight, rate});
  }
  return graph;
}

}  // namespace

Model six(double link_rate) {
  ModelBuilder builder(two_way_graph(
      {1, 1, 1, 1, 0, 0},
      {{0, 1, 3}, {0, 2, 1}, {1, 2, 2}, {1, 3, 1}, {2, 3, 1}, {3, 4, 9}, {2, 5, 8}, {3, 5, 7}},
      link_rate));
  builder.add_demand(0, 4, Paths{{1, 3, 4}});
  builder.add_demand(0, 1, Paths{{2, 1, 3, 4}});
  builder.add_demand(1, 2, Paths{{0, 2, 5}});
  builder.add_demand(1, 3, Paths{{1, 3, 5}});
  builder.add_demand(2, 3, Paths{{0, 1, 3, 4}});
  builder.add_demand(2, 4, Paths{{1, 2, 3, 4}});
  return std::move(builder).finish();
}

Model diamond() {
  ModelBuilder builder(
      two_way_graph({0, 1, 1, 0}, {{0, 1, 1}, {0, 2, 2}, {1, 3, 100}, {2, 3, 100}}, kUnlimited));
  for (const Item item : {0, 1}) builder.add_demand(item, 0.5, Paths{{0, 1, 3}, {0, 2, 3}});
  return std::move(builder).finish();
}

Model small_case(std::uint64_t seed, Index paths_of_a_demand, double link_rate) {
  Random random(seed);
  std::vector<Graph::Link> links;
  for (Index from = 0; from < 5; ++from) {
    for (Index to = 0; to < from; ++to) links.push_back({from, to, random.uniform(1, 100)});
  }
  ModelBuilder builder(two_way_graph({1, 1, 2, 1, 0}, links, link_rate));
  for (int demand = 0; demand < 8; ++demand) {
    std::vector<Index> others{0, 1, 2, 3};
    random.shuffle(std::span(others));
    Paths paths(paths_of_a_demand);
    for (ModelBuilder::Path& path : paths) {
      random.shuffle(std::span(others).subspan(1));
      path.assign(others.begin(), others.begin() + 1 + static_cast<int>(random.below(3)));
      path.push_back(4);
    }
    const auto item = static_cast<Item>(random.below(4));
    builder.add_demand(item, random.uniform(0.5, 2), paths);
  }
  return std::move(builder).finish();
}

Placement holding(const Model& model, const std::vector<Item>& items) {
  Placement placement;
  for (const Cell& cell : model.cells)
    placement.push_back(items.at(cell.node) == cell.item ? 1 : 0);
  return placement;
}

std::vector<Item> items_in(const Model& model, const Placement& placement) {
  std::vector<Item> items;
  for (const Index cell : indices_of(placement)) {
    if (placement[cell] > 0) items.push_back(model.cells[cell].item);
  }
  return items;
}

Placement every_row(const Model& model, const std::vector<double>& row) {
  Placement placement;
  for (const Cell& cell : model.cells) {
    placement.push_back(model.graph.nodes[cell.node].capacity > 0 ? row[cell.item] : 0);
  }
  return placement;
}

std::vector<double> row_by_item(const Model& model, const std::vector<double>& by_cell,
                                Index node) {
  std::vector<double> row(3);
  for (const Index cell : model.cells_at(node)) row[model.cells[cell].item] = by_cell[cell];
  return row;
}

bool fits(const Model& model, const Placement& placement) {
  for (const Index node : indices_of(model.graph.nodes)) {
    double used = 0;
    for (const Index cell : model.cells_at(node)) {
      if (placement[cell] < 0 || placement[cell] > 1) return false;
      used += placement[cell] * model.room_for(cell);
    }
    if (used > model.graph.nodes[node].capacity + 1e-6) return false;
  }
  return true;
}

}  // namespace tiernet::plan
