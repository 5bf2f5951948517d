// Each network is a set of random points, joined by a minimum spanning tree and then by extra links
// to near neighbours. Delay is in proportion to length.

#include <algorithm>
#include <cmath>
#include <set>
#include <utility>

#include <fmt/core.h>

#include "common/error.hpp"
#include "orchestrator/scenario/topology/generators.hpp"

namespace tiernet::input {
namespace {

class PlanarNetwork {
 public:
  PlanarNetwork(NodeId nodes, Random& random) : neighbours_(nodes) {
    for (NodeId node = 0; node < nodes; ++node)
      points_.push_back({random.uniform(), random.uniform()});
    span();
  }

  /// Links the next node in turn to the nearest one that is not yet its neighbour, if any.
  bool add_redundant_link() {
    const NodeId from = turn_++ % size();
    std::optional<NodeId> nearest;
    for (NodeId to = 0; to < size(); ++to) {
      if (to == from || neighbours_[from].contains(to)) continue;
      if (!nearest || length(from, to) < length(from, *nearest)) nearest = to;
    }
    if (nearest) join(from, *nearest);
    return nearest.has_value();
  }

  void copy_into(Graph& graph, NodeId first, Duration mean_delay) const {
    double total = 0;
    for (const auto& [from, to] : links_) total += length(from, to);
    const double scale = to_seconds(mean_delay) * static_cast<double>(links_.size()) / total;
    for (const auto& [from, to] : links_) {
      graph.link(first + from, first + to).delay = from_seconds(length(from, to) * scale);
    }
  }

  [[nodiscard]] NodeId size() const { return static_cast<NodeId>(points_.size()); }

 private:
  struct Point {
    double x;
    double y;
  };

  [[nodiscard]] double length(NodeId a, NodeId b) const {
    const double across = points_[a].x - points_[b].x;
    const double up = points_[a].y - points_[b].y;
    return std::sqrt(across * across + up * up);
  }

  void join(NodeId a, NodeId b) {
    links_.emplace_back(a, b);
    neighbours_[a].insert(b);
    neighbours_[b].insert(a);
  }

  /// Prim's algorithm.
  void span() {
    struct Outside {
      double distance;
      NodeId node;
      NodeId nearest;
    };
    std::vector<Outside> outside;
    for (NodeId node = 1; node < size(); ++node) outside.push_back({length(0, node), node, 0});
    while (!outside.empty()) {
      const auto closest = std::ranges::min_element(outside, {}, &Outside::distance);
      const NodeId joined = closest->node;
      join(closest->nearest, joined);
      outside.erase(closest);
      for (Outside& other : outside) {
        const double distance = length(joined, other.node);
        if (distance < other.distance) other = {distance, other.node, joined};
      }
    }
  }

  std::vector<Point> points_;
  std::vector<std::set<NodeId>> neighbours_;
  std::vector<std::pair<NodeId, NodeId>> links_;
  NodeId turn_ = 0;
};

}  // namespace

Graph tiers_graph(const Parameters& parameters, Random& random) {
  const auto wan_nodes = static_cast<NodeId>(parameters.integer("wan_nodes"));
  const auto man_nodes = static_cast<NodeId>(parameters.integer("man_nodes"));
  const std::uint64_t mans = parameters.integer("mans");
  const std::uint64_t nodes = wan_nodes + mans * man_nodes;
  const auto pairs = [](std::uint64_t count) { return count * (count - 1) / 2; };
  const std::uint64_t most = std::min(pairs(wan_nodes) + mans * (pairs(man_nodes) + 1), 10 * nodes);
  const std::uint64_t links =
      parameters.has("links") ? parameters.integer("links") : std::min(nodes * 344 / 240, most);
  if (links < nodes - 1 || links > most) {
    throw InputError(fmt::format("expected {} to {} links for these nodes", nodes - 1, most));
  }

  std::vector<PlanarNetwork> networks{PlanarNetwork(wan_nodes, random)};
  while (networks.size() <= mans) networks.emplace_back(man_nodes, random);
  for (std::uint64_t made = nodes - 1; made < links;) {
    const std::uint64_t node = random.below(nodes);
    if (networks[node < wan_nodes ? 0 : 1 + (node - wan_nodes) / man_nodes].add_redundant_link())
      ++made;
  }

  Graph graph = numbered_nodes(static_cast<double>(nodes));
  networks[0].copy_into(graph, 0, parameters.duration("wan_delay"));
  const Duration man_delay = parameters.duration("man_delay");
  for (NodeId man = 0; man < mans; ++man) {
    const NodeId first = wan_nodes + man * man_nodes;
    networks[man + 1].copy_into(graph, first, man_delay);
    graph.link(static_cast<NodeId>(random.below(wan_nodes)), first).delay = man_delay;
  }
  for (NodeId node = 0; node < wan_nodes; ++node) graph.nodes[node].groups = {"wan"};
  for (NodeId node = wan_nodes; node < nodes; ++node)
    graph.nodes[node].groups = {"man", "consumers", "origins"};
  return graph;
}

}  // namespace tiernet::input
