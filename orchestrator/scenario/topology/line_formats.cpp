// The formats that have one node or link on each line: Rocketfuel, Mini-NDN and ndnSIM.

#include <algorithm>
#include <cmath>
#include <functional>
#include <span>

#include <fmt/core.h>

#include "orchestrator/scenario/text/lines.hpp"
#include "orchestrator/scenario/text/numbers.hpp"
#include "orchestrator/scenario/text/strings.hpp"
#include "orchestrator/scenario/topology/formats.hpp"

namespace tiernet::input {
namespace {

using Words = std::span<const std::string_view>;

/// Calls `action` with the words of each line up to any comment, and places its InputError.
void for_each_line(const std::filesystem::path& file, const std::function<void(Words)>& action) {
  LineReader reader(file);
  while (const auto line = reader.next()) {
    std::vector<std::string_view> words = split_words(trim(*line));
    words.erase(
        std::ranges::find_if(words, [](auto word) { return word[0] == '#' || word[0] == ';'; }),
        words.end());
    try {
      if (!words.empty()) action(words);
    } catch (const InputError& error) {
      reader.fail(error.what());
    }
  }
}

/// With `unit` added if it has none.
std::string with_unit(std::string_view written, std::string_view unit) {
  const std::string text = plain_number(written, DecimalMark::unknown);
  return to_number(text) ? text + std::string(unit) : text;
}

NodeId declared_node(const Graph& graph, std::string_view name) {
  if (const auto node = graph.find(name)) return *node;
  std::vector<std::string> known;
  std::ranges::transform(graph.nodes, std::back_inserter(known), &GraphNode::name);
  throw InputError(
      fmt::format("the node {} is not declared above; {}", in_quotes(name), suggest(name, known)));
}

GraphLink& link_declared(Graph& graph, std::string_view from, std::string_view to) {
  const NodeId first = declared_node(graph, from);
  return graph.link(first, declared_node(graph, to));
}

GraphNode& declare_node(Graph& graph, std::string_view name) {
  if (graph.find(name))
    throw InputError(fmt::format("the node {} is declared twice", in_quotes(name)));
  return graph.nodes[graph.node(name)];
}

void read_minindn_link(Words words, Graph& graph) {
  const auto ends = split_at(words[0], ':');
  if (ends.size() != 2)
    throw InputError("expected a link such as a:b, found " + in_quotes(words[0]));
  GraphLink& link = link_declared(graph, ends[0], ends[1]);
  for (const std::string_view word : words.subspan(1)) {
    const auto sides = split_at(word, '=');
    if (sides.size() != 2) throw InputError("expected KEY=VALUE, found " + in_quotes(word));
    const std::string key = lower_case(sides[0]);
    if (key == "delay") link.delay = parse_duration(with_unit(sides[1], ""));
    if (key == "bw") link.rate = parse_rate(with_unit(sides[1], "Mbit/s"));
    if (key == "loss") link.loss = parse_share(with_unit(sides[1], "%"));
  }
}

void read_ndnsim_link(Words words, Graph& graph) {
  if (words.size() < 2) throw InputError("expected FROM TO BANDWIDTH METRIC DELAY");
  GraphLink& link = link_declared(graph, words[0], words[1]);
  if (words.size() > 2) link.rate = parse_rate(with_unit(words[2], "bit/s"));
  if (words.size() > 3) link.weight = parse_weight(with_unit(words[3], ""));
  if (words.size() > 4) link.delay = parse_duration(with_unit(words[4], ""));
  // After the queue comes an error model: ns3::RateErrorModel,ErrorUnit=...,ErrorRate=0.01.
  if (words.size() <= 6 || words[6].find("ERROR_UNIT_PACKET") == std::string_view::npos) return;
  for (const std::string_view part : split_at(words[6], ',')) {
    if (part.starts_with("ErrorRate=")) link.loss = parse_share(part.substr(part.find('=') + 1));
  }
}

/// The third field of each line is left in the link's weight.
Graph read_rocketfuel_values(const std::filesystem::path& file) {
  Graph graph;
  graph.directed = true;
  for_each_line(file, [&](Words words) {
    if (words.size() != 3) throw InputError("expected FROM TO VALUE");
    graph.link(words[0], words[1]).weight = parse_weight(with_unit(words[2], ""));
  });
  return graph;
}

Graph weights_as_delays(Graph graph) {
  for (GraphLink& link : graph.links) {
    link.delay = from_seconds(*link.weight / 1000);
    link.weight.reset();
  }
  return graph;
}

}  // namespace

Graph read_rocketfuel_map(const std::filesystem::path& file, Notes& /*notes*/) {
  Graph graph;
  graph.directed = true;
  // Two passes, so that the nodes are in the order of their lines. Ids below 0 are other networks.
  for_each_line(file, [&](Words words) {
    if (words[0].starts_with('-')) return;
    if (!to_unsigned(words[0]) || std::ranges::count(words, "->") != 1) {
      throw InputError("expected ID @LOCATION ... -> <NEIGHBOUR> ...");
    }
    GraphNode& node = declare_node(graph, words[0]);
    if (std::ranges::count(words, "bb") > 0) node.groups = {"backbone"};
  });
  for_each_line(file, [&](Words words) {
    for (const std::string_view word : words) {
      if (words[0].starts_with('-') || !word.starts_with('<')) continue;
      const std::string_view id = word.substr(1, word.size() - 2);
      if (!word.ends_with('>') || !to_unsigned(id)) {
        throw InputError("expected a neighbour such as <12>, found " + in_quotes(word));
      }
      graph.link(words[0], id);
    }
  });
  return graph;
}

Graph read_rocketfuel_weights(const std::filesystem::path& file, Notes& /*notes*/) {
  return read_rocketfuel_values(file);
}

Graph read_rocketfuel_latencies(const std::filesystem::path& file, Notes& /*notes*/) {
  return weights_as_delays(read_rocketfuel_values(file));
}

Graph read_rocketfuel_links(const std::filesystem::path& file, Notes& notes) {
  const std::string name = lower_case(file.filename().string());
  Graph graph = read_rocketfuel_values(file);
  if (name.find("latenc") != std::string::npos) return weights_as_delays(std::move(graph));
  if (name.find("weight") != std::string::npos) return graph;
  const bool whole = std::ranges::all_of(
      graph.links, [](const GraphLink& link) { return link.weight == std::floor(*link.weight); });
  notes.push_back(
      fmt::format("Read the values in {} as {}; 'format: rocketfuel-{}' would read them otherwise.",
                  name, whole ? "latencies in ms" : "weights", whole ? "weights" : "latencies"));
  return whole ? weights_as_delays(std::move(graph)) : graph;
}

Graph read_minindn(const std::filesystem::path& file, Notes& /*notes*/) {
  Graph graph;
  std::string section;
  for_each_line(file, [&](Words words) {
    if (words[0].starts_with('[')) {
      section = lower_case(words[0]);
    } else if (section == "[links]") {
      read_minindn_link(words, graph);
    } else if (section == "[nodes]" || section == "[switches]") {
      GraphNode& node = declare_node(graph, words[0].substr(0, words[0].find(':')));
      if (section == "[switches]") node.role = Role::relay;
    }
  });
  return graph;
}

Graph read_ndnsim(const std::filesystem::path& file, Notes& /*notes*/) {
  Graph graph;
  std::string section;
  for_each_line(file, [&](Words words) {
    const std::string first = lower_case(words[0]);
    if (words.size() == 1 && (first == "router" || first == "link")) {
      section = first;
    } else if (section == "router") {
      declare_node(graph, words[0]);
    } else if (section == "link") {
      read_ndnsim_link(words, graph);
    }
  });
  // Files that ndnSIM's Rocketfuel tools write list both directions.
  graph.directed = true;
  return graph;
}

}  // namespace tiernet::input
