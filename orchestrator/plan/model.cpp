#include "orchestrator/plan/model.hpp"

#include <algorithm>
#include <numeric>

#include <fmt/core.h>

#include "common/error.hpp"
#include "node/policy/support/marginals.hpp"

namespace tiernet::plan {

std::vector<double> Graph::capacities() const {
  std::vector<double> result(nodes.size());
  std::ranges::transform(nodes, result.begin(), &Node::capacity);
  return result;
}

bool Graph::has_rates() const {
  return std::ranges::any_of(links, [](const Link& link) { return link.rate != kUnlimited; });
}

std::string Graph::describe_link(Index link) const {
  return fmt::format("the link from {} to {}", nodes[links[link].from].name,
                     nodes[links[link].to].name);
}

Index Model::places_at(Index node) const {
  if (graph.nodes[node].in_bytes) {
    throw InputError(fmt::format(
        "node {} counts bytes and the objects differ in size, which only the methods greedy and lp "
        "allow; use one of them, or give the capacity in objects",
        graph.nodes[node].name));
  }
  return static_cast<Index>(
      std::min(graph.nodes[node].capacity, static_cast<double>(cells_at(node).size())));
}

Placement Model::uniform_placement() const {
  Placement placement = empty_placement();
  for (const Index node : indices_of(graph.nodes)) {
    for (const Index cell : cells_at(node)) {
      placement[cell] = places_at(node) / static_cast<double>(cells_at(node).size());
    }
  }
  return placement;
}

void Model::project(Placement& placement) const {
  for (const Index node : indices_of(graph.nodes))
    project_marginals(row(placement, node), places_at(node));
}

std::vector<Index> Model::path_of(const Flow& flow) const {
  std::vector<Index> path{flow.source};
  for (const Index hop : flow.hops()) path.push_back(graph.links[hops[hop].link].from);
  return path;
}

ModelBuilder::ModelBuilder(Graph graph) {
  model_.graph = std::move(graph);
  model_.first_flow = {0};
  for (const Index link : indices_of(model_.graph.links)) {
    links_[{model_.graph.links[link].from, model_.graph.links[link].to}] = link;
  }
}

std::optional<Index> ModelBuilder::add_demand(Item item, double rate, std::span<const Path> paths) {
  if (rate <= 0 || paths.empty() || paths.front().size() < 2) return std::nullopt;
  std::vector<Hop> hops;
  for (const Path& path : paths) {
    hops.clear();
    for (std::size_t next = 1; next < path.size(); ++next) {
      const Index link = links_.at({path[next], path[next - 1]});
      hops.push_back({path[next - 1], link, model_.graph.links[link].weight});
    }
    add_flow(item, path.front(), rate, hops);
  }
  model_.first_flow.push_back(static_cast<Index>(model_.flows.size()));
  return model_.flows.back().demand;
}

void ModelBuilder::add_hops(Item item, Index source, double rate, std::span<const Hop> hops) {
  add_flow(item, source, rate, hops);
  model_.first_flow.push_back(static_cast<Index>(model_.flows.size()));
}

void ModelBuilder::add_flow(Item item, Index source, double rate, std::span<const Hop> hops) {
  const auto first_hop = static_cast<Index>(model_.hops.size());
  model_.hops.insert(model_.hops.end(), hops.begin(), hops.end());
  model_.flows.push_back({item, source, static_cast<Index>(model_.first_flow.size() - 1), first_hop,
                          static_cast<Index>(model_.hops.size()), rate});
}

Model ModelBuilder::finish() && {
  index_uses();
  number_cells();
  return std::move(model_);
}

/// Sorts the hops by node, and within a node by item.
void ModelBuilder::index_uses() {
  std::vector<Index> by_item(model_.flows.size());
  std::iota(by_item.begin(), by_item.end(), 0);
  std::ranges::stable_sort(by_item, {}, [&](Index flow) { return model_.flows[flow].item; });

  std::vector<Index> next(model_.graph.nodes.size() + 1);
  for (const Hop& hop : model_.hops) ++next[hop.cell + 1];
  std::partial_sum(next.begin(), next.end(), next.begin());
  model_.uses.resize(model_.hops.size());
  for (const Index flow : by_item) {
    for (const Index hop : model_.flows[flow].hops()) {
      model_.uses[next[model_.hops[hop].cell]++] = {flow, hop};
    }
  }
}

void ModelBuilder::number_cells() {
  model_.first_cell.assign(model_.graph.nodes.size() + 1, 0);
  for (const Index use : indices_of(model_.uses)) {
    Hop& hop = model_.hops[model_.uses[use].hop];
    const Cell cell{hop.cell, model_.flows[model_.uses[use].flow].item};
    if (model_.cells.empty() || model_.cells.back() != cell) {
      model_.cells.push_back(cell);
      model_.first_use.push_back(use);
      ++model_.first_cell[cell.node + 1];
    }
    hop.cell = static_cast<Index>(model_.cells.size() - 1);
  }
  model_.first_use.push_back(static_cast<Index>(model_.uses.size()));
  std::partial_sum(model_.first_cell.begin(), model_.first_cell.end(), model_.first_cell.begin());
}

}  // namespace tiernet::plan
