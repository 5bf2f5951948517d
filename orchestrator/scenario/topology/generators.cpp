#include "orchestrator/scenario/topology/generators.hpp"

#include <algorithm>
#include <cmath>
#include <set>
#include <utility>

#include <fmt/core.h>

#include "orchestrator/scenario/settings/document.hpp"
#include "orchestrator/scenario/text/strings.hpp"

namespace tiernet::input {
namespace {

NodeId whole_parameter(const Parameters& parameters, std::string_view name) {
  return static_cast<NodeId>(parameters.integer(name));
}

NodeId node_count(const Graph& graph) { return static_cast<NodeId>(graph.nodes.size()); }

/// `degree`, which must leave room in a graph of `nodes`.
NodeId degree_parameter(const Parameters& parameters) {
  const double ends = parameters.number("degree") * parameters.number("nodes");
  if (parameters.number("degree") >= parameters.number("nodes") || ends > Graph::kMostLinks) {
    throw InputError("'degree' is too high for this many nodes");
  }
  return whole_parameter(parameters, "degree");
}

/// Node k hangs from node (k - 1) / fanout.
Graph rooted_tree(double nodes, NodeId fanout) {
  Graph graph = numbered_nodes(nodes);
  graph.nodes[0].groups = {"root"};
  for (NodeId node = 1; node < node_count(graph); ++node) graph.link((node - 1) / fanout, node);
  return graph;
}

Graph line_graph(const Parameters& parameters, Random& /*random*/) {
  return rooted_tree(parameters.number("nodes"), 1);
}

Graph tree_graph(const Parameters& parameters, Random& /*random*/) {
  const double fanout = parameters.number("fanout");
  const double nodes = (std::pow(fanout, parameters.number("depth") + 1) - 1) / (fanout - 1);
  return rooted_tree(std::round(nodes), whole_parameter(parameters, "fanout"));
}

Graph cycle_graph(const Parameters& parameters, Random& /*random*/) {
  Graph graph = numbered_nodes(parameters.number("nodes"));
  for (NodeId node = 0; node < node_count(graph); ++node)
    graph.link(node, (node + 1) % node_count(graph));
  return graph;
}

Graph grid_graph(const Parameters& parameters, Random& /*random*/) {
  const NodeId side = whole_parameter(parameters, "side");
  Graph graph = numbered_nodes(side * side);
  for (NodeId node = 0; node < side * side; ++node) {
    if (node % side + 1 < side) graph.link(node, node + 1);
    if (node / side + 1 < side) graph.link(node, node + side);
  }
  return graph;
}

Graph hypercube_graph(const Parameters& parameters, Random& /*random*/) {
  Graph graph = numbered_nodes(std::exp2(parameters.number("dimension")));
  for (NodeId node = 0; node < node_count(graph); ++node) {
    for (NodeId bit = 1; bit < node_count(graph); bit *= 2) {
      if ((node & bit) == 0) graph.link(node, node | bit);
    }
  }
  return graph;
}

Graph expander_graph(const Parameters& parameters, Random& /*random*/) {
  const NodeId side = whole_parameter(parameters, "side");
  Graph graph = numbered_nodes(side * side);
  for (NodeId node = 0; node < side * side; ++node) {
    const NodeId x = node / side;
    const NodeId y = node % side;
    for (const NodeId extra : {0U, 1U}) {
      graph.link(node, (x + 2 * y + extra) % side * side + y);
      graph.link(node, x * side + (y + 2 * x + extra) % side);
    }
  }
  return graph;
}

Graph erdos_renyi_graph(const Parameters& parameters, Random& random) {
  Graph graph = numbered_nodes(parameters.number("nodes"));
  // Draws the gap to each next link, so that a sparse graph does not cost a draw for every pair.
  const double mean_gap = -1 / std::log1p(-parameters.number("probability"));
  const auto gap = [&] { return std::floor(random.exponential(mean_gap)); };
  for (NodeId from = 0; from < node_count(graph); ++from) {
    double to = from + 1 + gap();
    while (to < node_count(graph)) {
      graph.link(from, static_cast<NodeId>(to));
      to += 1 + gap();
    }
  }
  return graph;
}

/// Pairs up link ends at random. A dead end gives a graph without links, which is drawn again.
Graph regular_graph(const Parameters& parameters, Random& random) {
  constexpr int kMostMisses = 1000;
  Graph graph = numbered_nodes(parameters.number("nodes"));
  const NodeId degree = degree_parameter(parameters);
  std::vector<NodeId> ends;
  for (NodeId node = 0; node < node_count(graph); ++node) ends.insert(ends.end(), degree, node);
  if (ends.size() % 2 != 0) throw InputError("'nodes' times 'degree' must be even");
  std::set<std::pair<NodeId, NodeId>> linked;
  for (int misses = 0; !ends.empty() && misses < kMostMisses; ++misses) {
    const std::size_t last = ends.size() - 1;
    std::swap(ends[last], ends[random.below(last + 1)]);
    std::swap(ends[last - 1], ends[random.below(last)]);
    if (ends[last] == ends[last - 1] ||
        !linked.insert(std::minmax(ends[last], ends[last - 1])).second)
      continue;
    graph.link(ends[last], ends[last - 1]);
    ends.resize(last - 1);
    misses = 0;
  }
  if (!ends.empty()) graph.links.clear();
  return graph;
}

Graph watts_strogatz_graph(const Parameters& parameters, Random& random) {
  Graph graph = numbered_nodes(parameters.number("nodes"));
  const NodeId nodes = node_count(graph);
  const NodeId degree = degree_parameter(parameters);
  if (degree % 2 != 0) throw InputError("'degree' must be even");
  std::set<std::pair<NodeId, NodeId>> linked;
  for (NodeId step = 1; step <= degree / 2; ++step) {
    for (NodeId node = 0; node < nodes; ++node) {
      const GraphLink& link = graph.link(node, (node + step) % nodes);
      linked.insert(std::minmax(link.from, link.to));
    }
  }
  const double rewiring = parameters.number("rewiring");
  for (GraphLink& link : graph.links) {
    if (!random.chance(rewiring)) continue;
    // A node that is linked to nearly all others may find no new end.
    for (NodeId tries = 0; tries < nodes; ++tries) {
      const auto other = static_cast<NodeId>(random.below(nodes));
      if (other == link.from || !linked.insert(std::minmax(link.from, other)).second) continue;
      linked.erase(std::minmax(link.from, link.to));
      link.to = other;
      break;
    }
  }
  return graph;
}

Graph small_world_graph(const Parameters& parameters, Random& random) {
  Graph graph = grid_graph(parameters, random);
  const auto side = static_cast<int>(parameters.integer("side"));
  const double exponent = parameters.number("exponent");
  std::vector<double> reach(2 * static_cast<std::size_t>(side));
  for (int steps = 1; steps < 2 * side; ++steps) reach[steps] = std::pow(steps, -exponent);
  std::vector<double> running(graph.nodes.size());
  for (int from = 0; from < side * side; ++from) {
    double total = 0;
    for (int to = 0; to < side * side; ++to) {
      running[to] = total +=
          reach[std::abs(from / side - to / side) + std::abs(from % side - to % side)];
    }
    const auto chosen = std::ranges::upper_bound(running, random.uniform() * total);
    graph.link(static_cast<NodeId>(from), static_cast<NodeId>(chosen - running.begin()));
  }
  return graph;
}

Graph barabasi_albert_graph(const Parameters& parameters, Random& random) {
  Graph graph = numbered_nodes(parameters.number("nodes"));
  const NodeId degree = degree_parameter(parameters);
  std::vector<NodeId> ends;  // Each node once for each of its links.
  for (NodeId node = degree; node < node_count(graph); ++node) {
    std::set<NodeId> targets;
    while (targets.size() < degree) {
      targets.insert(ends.empty() ? static_cast<NodeId>(targets.size())
                                  : ends[random.below(ends.size())]);
    }
    for (const NodeId target : targets) {
      graph.link(target, node);
      ends.insert(ends.end(), {target, node});
    }
  }
  return graph;
}

struct Generator {
  std::string name;
  std::string summary;
  Graph (*make)(const Parameters&, Random&);
  std::vector<Parameter> parameters;
};

Parameter count_parameter(const char* name, const char* usual, const char* help, double least,
                          double most = Graph::kMostNodes) {
  return {name, Parameter::Type::integer, usual, help, least, most};
}

Parameter real_parameter(const char* name, const char* usual, const char* help, double least,
                         double most) {
  return {name, Parameter::Type::number, usual, help, least, most};
}

const std::vector<Generator>& generators() {
  const auto nodes = [](const char* usual, double least) {
    return count_parameter("nodes", usual, "How many nodes.", least);
  };
  const auto side = [](double most) {
    return count_parameter("side", "10", "Nodes along each side.", 2, most);
  };
  // clang-format off
  static const std::vector<Generator> all{
    {"line", "A chain from the root, n0.", line_graph, {nodes("5", 1)}},
    {"tree", "A full tree below the root, n0.", tree_graph,
      {count_parameter("depth", "3", "Links from the root to a leaf.", 1, 30),
       count_parameter("fanout", "2", "Children of each inner node.", 2)}},
    {"cycle", "A ring.", cycle_graph, {nodes("30", 3)}},
    {"grid-2d", "A square grid that does not wrap.", grid_graph, {side(1000)}},
    {"hypercube", "A hypercube.", hypercube_graph,
      {count_parameter("dimension", "7", "There are 2^dimension nodes.", 1, 19)}},
    {"expander", "The Margulis-Gabber-Galil expander.", expander_graph, {side(1000)}},
    {"erdos-renyi", "Each pair of nodes is linked by chance.", erdos_renyi_graph,
      {nodes("100", 2), real_parameter("probability", "0.1", "Of each link.", 1e-9, 1)}},
    {"regular", "A random graph in which all nodes have one degree.", regular_graph,
      {nodes("100", 2), count_parameter("degree", "3", "Links at each node.", 1)}},
    {"watts-strogatz", "A ring lattice with some links rewired.", watts_strogatz_graph,
      {nodes("100", 3), count_parameter("degree", "4", "Ring neighbours of each node.", 2),
       real_parameter("rewiring", "0.1", "The chance that a link is moved.", 0, 1)}},
    {"small-world", "Kleinberg's grid, with one more link drawn for each node.", small_world_graph,
      {side(150), real_parameter("exponent", "2", "A link's chance goes with distance^-exponent.", 0, 10)}},
    {"barabasi-albert", "Preferential attachment.", barabasi_albert_graph,
      {nodes("100", 2), count_parameter("degree", "4", "Links that each new node brings.", 1)}},
    {"tiers", "A WAN with MANs hanging from it. Only MAN nodes request and hold objects.", tiers_graph,
      {count_parameter("wan_nodes", "100", "Nodes in the WAN.", 1, 5000),
       count_parameter("mans", "10", "How many MANs.", 1, 1000),
       count_parameter("man_nodes", "14", "Nodes in each MAN.", 1, 500),
       count_parameter("links", "", "In all. By default 344 for every 240 nodes.", 1),
       {"wan_delay", Parameter::Type::duration, "790ms", "The mean delay of a WAN link.", 0, 3600},
       {"man_delay", Parameter::Type::duration, "120ms", "The mean delay of any other link.", 0, 3600}}},
  };
  // clang-format on
  return all;
}

Graph draw_connected(const Generator& generator, const Parameters& parameters, Random random) {
  constexpr std::size_t kMostWork = 2'000'000;
  constexpr std::size_t kLeastWorkOfADraw = 1000;
  for (std::size_t work = 0; work < kMostWork;) {
    Graph graph = generator.make(parameters, random);
    Notes ignored;
    graph.merge_parallel_links(ignored);
    if (graph.components().size() == 1) return graph;
    work += kLeastWorkOfADraw + graph.nodes.size() + graph.links.size();
  }
  throw InputError("no draw gave a connected graph; ask for more links");
}

}  // namespace

Graph numbered_nodes(double count) {
  if (count > Graph::kMostNodes)
    throw InputError("more than " + count_of(Graph::kMostNodes, "node"));
  Graph graph;
  for (int node = 0; node < count; ++node) graph.node("n" + std::to_string(node));
  return graph;
}

Graph generate_graph(const Setting& setting, Random random) {
  if (!name_in(setting).given()) setting.fail("the key 'name' is missing; see `tiernet list`");
  PolicyChoice choice{lower_case(name_in(setting).scalar())};
  const auto generator = std::ranges::find(generators(), choice.name, &Generator::name);
  if (generator == generators().end()) {
    std::vector<std::string> known;
    std::ranges::transform(generators(), std::back_inserter(known), &Generator::name);
    setting.fail(fmt::format("unknown generator {}; {}", in_quotes(choice.name),
                             suggest(choice.name, known)));
  }
  read_parameters(setting, generator->parameters, choice);
  return setting.blame([&] {
    return draw_connected(*generator, Parameters(generator->parameters, choice), random);
  });
}

std::vector<TopologyOffer> generator_offers() {
  std::vector<TopologyOffer> offers;
  for (const Generator& generator : generators()) {
    offers.push_back({generator.name, generator.summary, true, generator.parameters});
  }
  return offers;
}

}  // namespace tiernet::input
