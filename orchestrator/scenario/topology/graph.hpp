#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include <absl/container/flat_hash_map.h>

#include "orchestrator/scenario/scenario.hpp"

namespace tiernet::input {

/// What was done to the input, in sentences for the user.
using Notes = std::vector<std::string>;

struct GraphNode {
  std::string name;
  std::string alias;  ///< The id in a file that also has labels.
  std::optional<Role> role;
  std::optional<Coordinates> coordinates;
  std::vector<std::string> groups;
};

struct GraphLink {
  NodeId from = 0;
  NodeId to = 0;
  std::optional<Rate> rate;
  std::optional<Rate> nominal_rate;
  std::optional<Duration> delay;
  std::optional<double> loss;
  std::optional<double> weight;
  std::optional<double> kilometres;
};

/// An entry of a traffic matrix, in any unit.
struct GraphDemand {
  NodeId from = 0;
  NodeId to = 0;
  double traffic = 0;
};

/// A network as its source states it: with parallel links, islands and figures left open.
class Graph {
 public:
  static constexpr std::size_t kMostNodes = 1'000'000;
  static constexpr std::size_t kMostLinks = 10'000'000;

  /// Adds the node if it is new.
  NodeId node(std::string_view name);
  [[nodiscard]] std::optional<NodeId> find(std::string_view name) const;
  GraphLink& link(NodeId from, NodeId to);
  /// Adds the nodes that are new, `from` first.
  GraphLink& link(std::string_view from, std::string_view to);

  /// Keeps the nodes of `order`, in that order, and the links among them.
  void keep(const std::vector<NodeId>& order);
  /// The nodes of each component in order, the largest component first.
  [[nodiscard]] std::vector<std::vector<NodeId>> components() const;
  /// Drops self-loops, and merges parallel links: rates add up, and the least of the rest counts.
  void merge_parallel_links(Notes& notes);
  void keep_largest_component(Notes& notes);
  /// By node, the demands that end there. Where none is listed both ways, each counts at both ends.
  [[nodiscard]] std::vector<double> traffic() const;

  std::vector<GraphNode> nodes;
  std::vector<GraphLink> links;
  std::vector<GraphDemand> demands;
  /// Whether B to A is the other direction of A to B, rather than a second link.
  bool directed = false;

 private:
  absl::flat_hash_map<std::string, NodeId> ids_;
};

/// The one form of a name, however its accents are written. Throws an InputError unless it is text.
std::string checked_node_name(std::string_view name);

}  // namespace tiernet::input
