// Maps of the Internet: those that BRITE and Inet generate, and CAIDA's of autonomous systems.
#include <algorithm>
#include <optional>

#include <fmt/format.h>

#include "orchestrator/scenario/text/strings.hpp"
#include "orchestrator/scenario/topology/line_reading.hpp"

namespace tiernet::input {
namespace {

/// A file that was cut short still reads well, so its own counts are the only sign.
void check_counts(const std::filesystem::path& file, const Graph& graph, std::uint64_t nodes,
                  std::uint64_t links) {
  if (graph.nodes.size() == nodes && graph.links.size() == links) return;
  throw InputError(file.string(), 0,
                   fmt::format("its first line promises {} and {}, but it has {} and {}",
                               count_of(nodes, "node"), count_of(links, "link"), graph.nodes.size(),
                               graph.links.size()));
}

void read_brite_link(LineWords words, Graph& graph) {
  if (words.size() < 6) throw InputError("expected ID FROM TO LENGTH DELAY BANDWIDTH");
  GraphLink& link = link_declared(graph, words[1], words[2]);
  // BRITE writes -1 for a figure that its model does not have.
  if (!words[4].starts_with('-')) link.delay = parse_duration(with_unit(words[4], "ms"));
  if (!words[5].starts_with('-') && to_number(words[5]) != 0)
    link.rate = parse_rate(with_unit(words[5], "Mbit/s"));
}

}  // namespace

Graph read_brite(const std::filesystem::path& file, Notes& notes) {
  Graph graph;
  std::string section;
  std::vector<std::uint64_t> counts;
  for_each_line(file, [&](LineWords words) {
    if (!is_digit(words[0][0])) section = lower_case(words[0].substr(0, words[0].find(':')));
    if (section == "topology") {
      for (const std::string_view word : words) {
        if (const auto count = to_unsigned(word.substr(word.starts_with('(') ? 1 : 0)))
          counts.push_back(*count);
      }
    } else if (is_digit(words[0][0]) && section == "nodes") {
      declare_node(graph, words[0]);
    } else if (is_digit(words[0][0]) && section == "edges") {
      read_brite_link(words, graph);
    }
  });
  if (counts.size() == 2) check_counts(file, graph, counts[0], counts[1]);
  note_ignored("attributes of links", {"AS", "length", "type"}, notes);
  return graph;
}

Graph read_inet(const std::filesystem::path& file, Notes& notes) {
  Graph graph;
  std::optional<std::uint64_t> nodes;
  std::optional<std::uint64_t> links;
  for_each_line(file, [&](LineWords words) {
    if (!nodes) {
      nodes = to_unsigned(words.front());
      links = to_unsigned(words.back());
      if (words.size() != 2 || !nodes || !links)
        throw InputError("expected the counts of nodes and links");
    } else if (words.size() != 3) {
      throw InputError(graph.nodes.size() < *nodes ? "expected ID X Y" : "expected FROM TO WEIGHT");
    } else if (graph.nodes.size() < *nodes) {
      declare_node(graph, words[0]);
    } else {
      link_declared(graph, words[0], words[1]).weight = parse_weight(with_unit(words[2], ""));
    }
  });
  check_counts(file, graph, nodes.value_or(0), links.value_or(0));
  notes.emplace_back("Ignored the nodes' positions, which have no unit.");
  return graph;
}

Graph read_caida(const std::filesystem::path& file, Notes& notes) {
  Graph graph;
  for_each_line(file, [&](LineWords words) {
    // Older files have spaces for bars, and a spreadsheet writes others again.
    std::string line = fmt::to_string(fmt::join(words, " "));
    std::ranges::replace_if(
        line,
        [](char letter) {
          return letter == '|' || letter == ',' || letter == ';' || letter == '"';
        },
        ' ');
    const auto fields = split_words(line);
    if (fields.empty()) return;
    if (fields.size() < 3 || !to_unsigned(fields[0]) || !to_unsigned(fields[1])) {
      throw InputError("expected AS|AS|RELATIONSHIP, found " + in_quotes(line));
    }
    graph.link(fields[0], fields[1]);
  });
  notes.emplace_back("Ignored who is provider and who is peer: routes take shortest paths.");
  return graph;
}

}  // namespace tiernet::input
