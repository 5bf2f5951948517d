#include "orchestrator/scenario/topology/graph.hpp"

#include <algorithm>
#include <array>
#include <limits>
#include <numeric>
#include <set>
#include <utility>

#include <fmt/core.h>

#include "common/error.hpp"
#include "orchestrator/scenario/text/encoding.hpp"
#include "orchestrator/scenario/text/strings.hpp"

namespace tiernet::input {
namespace {

template <class T>
void keep_least(std::optional<T>& kept, const std::optional<T>& other) {
  if (other && (!kept || *other < *kept)) kept = other;
}

/// The records of one pair of nodes.
struct Bundle {
  GraphLink merged;
  std::array<double, 2> rates{};  ///< In each direction.
  std::array<int, 2> records{};

  void add(const GraphLink& link, bool directed) {
    const std::size_t side = directed && link.from != merged.from ? 1 : 0;
    ++records[side];
    keep_least(merged.delay, link.delay);
    keep_least(merged.loss, link.loss);
    keep_least(merged.weight, link.weight);
    keep_least(merged.kilometres, link.kilometres);
    if (!merged.nominal_rate) merged.nominal_rate = link.nominal_rate;
    if (!link.rate) return;
    if (merged.rate && merged.rate->unit != link.rate->unit) {
      throw InputError("parallel links cannot mix rates in objects and in bytes");
    }
    rates[side] += link.rate->per_second;
    merged.rate = Rate{std::max(rates[0], rates[1]), link.rate->unit};
  }
};

}  // namespace

std::string checked_node_name(std::string_view name) {
  if (name.empty()) throw InputError("the node has no name");
  if (!is_utf8(name)) throw InputError("the node's name has a character that does not exist");
  return composed(name);
}

NodeId Graph::node(std::string_view name) {
  if (const auto known = find(name)) return *known;
  if (nodes.size() == kMostNodes) throw InputError("more than " + count_of(kMostNodes, "node"));
  nodes.push_back({.name = checked_node_name(name)});
  return ids_[nodes.back().name] = static_cast<NodeId>(nodes.size() - 1);
}

std::optional<NodeId> Graph::find(std::string_view name) const {
  const auto found = ids_.find(composed(name));
  return found == ids_.end() ? std::nullopt : std::optional(found->second);
}

GraphLink& Graph::link(NodeId from, NodeId to) {
  if (links.size() == kMostLinks) throw InputError("more than " + count_of(kMostLinks, "link"));
  return links.emplace_back(GraphLink{from, to});
}

GraphLink& Graph::link(std::string_view from, std::string_view to) {
  const NodeId first = node(from);
  return link(first, node(to));
}

void Graph::keep(const std::vector<NodeId>& order) {
  constexpr NodeId kDropped = std::numeric_limits<NodeId>::max();
  std::vector<NodeId> new_id(nodes.size(), kDropped);
  std::vector<GraphNode> old = std::exchange(nodes, {});
  ids_.clear();
  for (const NodeId id : order) {
    new_id[id] = node(old[id].name);
    nodes.back() = std::move(old[id]);
  }
  const auto renumber = [&](auto& pairs) {
    for (auto& each : pairs) {
      each.from = new_id[each.from];
      each.to = new_id[each.to];
    }
    std::erase_if(pairs,
                  [](const auto& each) { return each.from == kDropped || each.to == kDropped; });
  };
  renumber(links);
  renumber(demands);
}

std::vector<double> Graph::traffic() const {
  std::set<std::pair<NodeId, NodeId>> pairs;
  for (const GraphDemand& demand : demands) pairs.emplace(demand.from, demand.to);
  const bool has_directions = std::ranges::any_of(pairs, [&](const auto& ends) {
    return ends.first != ends.second && pairs.contains({ends.second, ends.first});
  });
  std::vector<double> sums(nodes.size());
  for (const GraphDemand& demand : demands) {
    sums[demand.to] += demand.traffic;
    if (!has_directions) sums[demand.from] += demand.traffic;
  }
  return sums;
}

std::vector<std::vector<NodeId>> Graph::components() const {
  std::vector<NodeId> parent(nodes.size());
  std::iota(parent.begin(), parent.end(), 0);
  const auto root = [&](NodeId id) {
    while (parent[id] != id) id = parent[id] = parent[parent[id]];
    return id;
  };
  for (const GraphLink& each : links) {
    const NodeId a = root(each.from);
    const NodeId b = root(each.to);
    parent[std::max(a, b)] = std::min(a, b);
  }
  std::vector<std::vector<NodeId>> result(nodes.size());
  for (NodeId id = 0; id < nodes.size(); ++id) result[root(id)].push_back(id);
  std::erase_if(result, [](const auto& members) { return members.empty(); });
  std::ranges::stable_sort(result, std::greater(), &std::vector<NodeId>::size);
  return result;
}

void Graph::merge_parallel_links(Notes& notes) {
  const auto loops =
      std::erase_if(links, [](const GraphLink& each) { return each.from == each.to; });
  if (loops > 0) notes.push_back("Dropped " + count_of(loops, "link") + " from a node to itself.");

  absl::flat_hash_map<std::pair<NodeId, NodeId>, std::size_t> index;
  std::vector<Bundle> bundles;
  for (const GraphLink& each : links) {
    const auto [found, is_new] = index.try_emplace(std::minmax(each.from, each.to), bundles.size());
    if (is_new) bundles.push_back({each});
    bundles[found->second].add(each, directed);
  }
  links.clear();
  std::size_t parallel = 0;
  std::size_t two_way = 0;
  for (const Bundle& bundle : bundles) {
    links.push_back(bundle.merged);
    if (std::ranges::max(bundle.records) > 1) ++parallel;
    if (bundle.records[1] > 0) ++two_way;
  }
  if (parallel > 0) {
    notes.push_back(fmt::format(
        "Merged the parallel links between {} of nodes: rates add up, and the least delay counts.",
        count_of(parallel, "pair")));
  }
  if (two_way > 0) {
    notes.push_back(fmt::format("Merged the two directions of {}.", count_of(two_way, "link")));
  }
}

void Graph::keep_largest_component(Notes& notes) {
  const auto parts = components();
  if (parts.size() <= 1) return;
  notes.push_back(fmt::format(
      "Of {} and {} in {} components, kept the largest; {} is among the nodes left out.",
      count_of(nodes.size(), "node"), count_of(links.size(), "link"), parts.size(),
      in_quotes(nodes[parts[1][0]].name)));
  keep(parts[0]);
}

}  // namespace tiernet::input
