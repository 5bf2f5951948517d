#pragma once

#include <cstdint>
#include <limits>
#include <map>
#include <optional>
#include <ranges>
#include <span>
#include <string>
#include <utility>
#include <vector>

// All that the planner knows of a network: who asks for what, how often, and along which path.

namespace tiernet::plan {

using Index = std::uint32_t;
using Item = std::uint32_t;
using Indices = std::ranges::iota_view<Index, Index>;

inline constexpr double kUnlimited = std::numeric_limits<double>::infinity();

template <class Container>
Indices indices_of(const Container& container) {
  return {0, static_cast<Index>(container.size())};
}

struct Graph {
  struct Node {
    std::string name;
    double capacity = 0;  ///< Items, not counting those it is the origin of.
    bool in_bytes = false;
  };
  /// One direction of a link: that in which Data goes.
  struct Link {
    Index from = 0;
    Index to = 0;
    double weight = 1;
    double rate = kUnlimited;  ///< Items a second.
  };

  std::vector<Node> nodes;
  std::vector<Link> links;
  std::vector<double> sizes;  ///< By item. Only nodes that count bytes need them.

  [[nodiscard]] std::vector<double> capacities() const;
  [[nodiscard]] bool has_rates() const;
  /// "the link from a to b", for messages.
  [[nodiscard]] std::string describe_link(Index link) const;
};

/// An item at a node that some request for it passes. No other copy could be of use.
struct Cell {
  Index node = 0;
  Item item = 0;

  auto operator<=>(const Cell&) const = default;
};

/// A cell on a path, and the link that brings it Data if no copy lies at or before it.
struct Hop {
  Index cell = 0;
  Index link = 0;
  double weight = 0;
};

/// A demand's requests on one path. A demand with candidate paths has a flow for each, side by
/// side, all with its whole rate.
struct Flow {
  Item item = 0;
  Index source = 0;
  Index demand = 0;
  Index first_hop = 0;
  Index end_hop = 0;
  double rate = 0;

  [[nodiscard]] Indices hops() const { return {first_hop, end_hop}; }
};

/// The chance that each cell is held, in the order of Model::cells.
using Placement = std::vector<double>;

struct Model {
  struct Use {
    Index flow = 0;
    Index hop = 0;
  };

  Graph graph;
  std::vector<Flow> flows;
  std::vector<Hop> hops;
  std::vector<Cell> cells;  ///< By node, then by item.

  // The indexes behind the next three functions.
  std::vector<Index> first_cell;
  std::vector<Index> first_flow;
  std::vector<Index> first_use;
  std::vector<Use> uses;

  [[nodiscard]] Indices cells_at(Index node) const {
    return {first_cell[node], first_cell[node + 1]};
  }
  [[nodiscard]] Indices flows_of(Index demand) const {
    return {first_flow[demand], first_flow[demand + 1]};
  }
  [[nodiscard]] std::span<const Use> uses_of(Index cell) const {
    return std::span(uses).subspan(first_use[cell], first_use[cell + 1] - first_use[cell]);
  }

  [[nodiscard]] Indices demands() const { return {0, static_cast<Index>(first_flow.size() - 1)}; }
  /// How much of its node's capacity a cell takes.
  [[nodiscard]] double room_for(Index cell) const {
    return graph.nodes[cells[cell].node].in_bytes ? graph.sizes[cells[cell].item] : 1;
  }
  /// How many cells a full placement holds at a node. Throws an InputError if it counts bytes.
  [[nodiscard]] Index places_at(Index node) const;
  [[nodiscard]] Placement empty_placement() const { return Placement(cells.size()); }
  /// Every node's room, spread evenly over its cells.
  [[nodiscard]] Placement uniform_placement() const;
  /// Moves a placement to the nearest that fills every node exactly.
  void project(Placement& placement) const;
  /// A node's part of anything that is indexed by cell.
  [[nodiscard]] std::span<double> row(std::vector<double>& by_cell, Index node) const {
    return std::span(by_cell).subspan(first_cell[node], cells_at(node).size());
  }
  /// From the source to the origin.
  [[nodiscard]] std::vector<Index> path_of(const Flow& flow) const;
};

class ModelBuilder {
 public:
  /// The nodes from a source to the first origin of the item.
  using Path = std::vector<Index>;

  explicit ModelBuilder(Graph graph);

  /// Gives its number. A demand that is served at its source, or has no rate, is left out.
  std::optional<Index> add_demand(Item item, double rate, std::span<const Path> paths);
  /// A demand on one path, whose hops name nodes in place of cells and need not follow links.
  void add_hops(Item item, Index source, double rate, std::span<const Hop> hops);

  Model finish() &&;

 private:
  void add_flow(Item item, Index source, double rate, std::span<const Hop> hops);
  void number_cells();
  void index_uses();

  Model model_;
  std::map<std::pair<Index, Index>, Index> links_;
};

}  // namespace tiernet::plan
