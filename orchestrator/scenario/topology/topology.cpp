#include "orchestrator/scenario/topology/topology.hpp"

#include <algorithm>
#include <utility>

#include "orchestrator/scenario/topology/builtin.hpp"
#include "orchestrator/scenario/topology/formats.hpp"
#include "orchestrator/scenario/topology/generators.hpp"
#include "orchestrator/scenario/topology/link_settings.hpp"

namespace tiernet::input {
namespace {

Graph read_graph(const Setting& topology, const Setting& source, Random random, Notes& notes) {
  if (source.name == "file") return read_topology_file(topology, notes);
  topology.forbid({"format"}, "this goes with 'file'");
  if (source.name == "generate") return generate_graph(source, random);
  if (source.name == "builtin") return source.as(builtin_graph);
  return read_link_table(source, notes);
}

void apply_role_rules(const Setting& rules, const NodeFinder& finder, Graph& graph) {
  std::vector<bool> taken(graph.nodes.size());
  // A rule draws only from the nodes that earlier ones left.
  NodeFinder remaining = finder;
  for (const Setting& rule : rules.children) {
    std::erase_if(remaining.groups["all"], [&](NodeId id) { return taken[id]; });
    const auto role = parse_role(rule.name);
    std::vector<NodeId> nodes = remaining.select(rule);
    std::erase_if(nodes, [&](NodeId id) { return taken[id]; });
    if (nodes.empty()) rule.fail("each of these nodes already has an earlier role");
    for (const NodeId id : nodes) {
      graph.nodes[id].role = role;
      taken[id] = true;
    }
  }
}

/// Where no node has the role of consumer or origin, the routers stand in.
void add_role_groups(const Topology& topology, NodeFinder& finder) {
  const auto with_role = [&](Role role) {
    std::vector<NodeId> nodes = finder.groups["all"];
    std::erase_if(nodes, [&](NodeId id) { return topology.nodes[id].role != role; });
    return nodes;
  };
  finder.groups["routers"] = with_role(Role::router);
  for (const auto& [name, role] :
       {std::pair("consumers", Role::consumer), {"origins", Role::origin}}) {
    std::vector<NodeId>& group = finder.groups[name];
    if (auto nodes = with_role(role); !nodes.empty()) group = std::move(nodes);
    if (group.empty()) group = finder.groups["routers"];
    if (group.empty()) group = finder.groups["all"];
  }
}

}  // namespace

LoadedTopology load_topology(const Setting& setting, Random random, Notes& notes) {
  const Setting& source = setting.one_of({"file", "builtin", "generate", "links"});
  Graph graph = read_graph(setting, source, random.fork("graph"), notes);
  if (setting["weights"].given()) apply_weights_file(setting["weights"], graph);
  if (setting["nodes"].given()) apply_node_table(setting["nodes"], graph, notes);
  if (graph.nodes.empty()) source.fail("there are no nodes");
  source.blame([&] { graph.merge_parallel_links(notes); });
  graph.keep_largest_component(notes);

  auto finder = std::make_shared<NodeFinder>(graph, random.fork("nodes"));
  apply_role_rules(setting["roles"], *finder, graph);
  Topology topology;
  for (const GraphNode& node : graph.nodes) {
    topology.nodes.push_back({node.name, node.role.value_or(Role::router), node.coordinates});
  }
  topology.links = settle_links(graph, setting, random.fork("links"), notes);
  topology.routes_by_weight = setting["routing"].text == "least-weight";
  add_role_groups(topology, *finder);
  return {std::move(topology), std::move(finder)};
}

}  // namespace tiernet::input
