#include "orchestrator/scenario/topology/node_finder.hpp"

#include <algorithm>

#include <fmt/core.h>

#include "orchestrator/scenario/text/strings.hpp"

namespace tiernet::input {

NodeFinder::NodeFinder(const Graph& graph, Random random)
    : degrees_(graph.nodes.size()), random_(random), traffic_(graph.traffic()) {
  for (const GraphLink& link : graph.links) {
    ++degrees_[link.from];
    ++degrees_[link.to];
  }
  groups = {{"all", {}}, {"leaves", {}}};
  for (NodeId id = 0; id < graph.nodes.size(); ++id) {
    const GraphNode& node = graph.nodes[id];
    names_.push_back(node.name);
    ids_[node.name] = id;
    if (!node.alias.empty()) ids_.try_emplace(node.alias, id);
    const auto [loose, is_new] = folded_ids_.try_emplace(folded(node.name), id);
    if (!is_new) loose->second.reset();
    groups["all"].push_back(id);
    const bool is_root = std::ranges::count(node.groups, "root") > 0;
    if (degrees_[id] == 1 && !is_root) groups["leaves"].push_back(id);
    for (const std::string& group : node.groups) groups[group].push_back(id);
  }
}

std::optional<NodeId> NodeFinder::find_loosely(std::string_view name) const {
  const auto found = folded_ids_.find(folded(name));
  return found == folded_ids_.end() ? std::nullopt : found->second;
}

NodeId NodeFinder::require(std::string_view name) const {
  if (const auto node = find(name)) return *node;
  throw InputError(
      fmt::format("the topology has no node {}; {}", in_quotes(name), suggest(name, names_)));
}

std::vector<NodeId> NodeFinder::expand(std::string_view name) const {
  const auto group = groups.find(name);
  if (group != groups.end() && !ids_.contains(std::string(name))) return group->second;
  if (const auto node = find(name)) return {*node};
  std::vector<std::string> known;
  known.reserve(groups.size() + names_.size());
  for (const auto& entry : groups) known.push_back(entry.first);
  known.insert(known.end(), names_.begin(), names_.end());
  throw InputError(fmt::format("the topology has no node or group {}; {}", in_quotes(name),
                               suggest(name, known)));
}

std::vector<NodeId> NodeFinder::select(const Setting& setting) const {
  std::vector<NodeId> nodes;
  if (setting.is_map()) {
    nodes = apply_rule(setting);
  } else {
    for (const Setting& item : setting.items()) {
      const auto named = item.as([&](const std::string& word) { return expand(word); });
      nodes.insert(nodes.end(), named.begin(), named.end());
    }
  }
  if (nodes.empty()) setting.fail("this selects no node");
  std::ranges::sort(nodes);
  nodes.erase(std::ranges::unique(nodes).begin(), nodes.end());
  return nodes;
}

std::vector<NodeId> NodeFinder::apply_rule(const Setting& rule) const {
  if (rule["among"].is_map()) rule["among"].expected("nodes or groups");
  std::vector<NodeId> nodes = rule["among"].given() ? select(rule["among"]) : groups.at("all");
  const std::uint64_t least = rule["min_degree"].given() ? rule["min_degree"].count() : 0;
  const std::uint64_t most =
      rule["max_degree"].given() ? rule["max_degree"].count() : names_.size();
  std::erase_if(nodes, [&](NodeId id) { return degrees_[id] < least || degrees_[id] > most; });
  if (!rule["count"].given()) {
    rule.forbid({"pick"}, "this needs a 'count'");
    return nodes;
  }
  if (rule["count"].count() > nodes.size()) {
    rule["count"].fail(
        fmt::format("there are only {} to choose from", count_of(nodes.size(), "node")));
  }
  const std::string& pick = rule["pick"].text;
  if (pick == "random") {
    random_.fork(rule.path).shuffle(std::span(nodes));
  } else {
    std::ranges::stable_sort(nodes, [&](NodeId a, NodeId b) {
      return pick == "lowest-degree" ? degrees_[a] < degrees_[b] : degrees_[a] > degrees_[b];
    });
  }
  nodes.resize(rule["count"].count());
  return nodes;
}

}  // namespace tiernet::input
