#include "orchestrator/scenario/topology/line_reading.hpp"

#include <algorithm>

#include <fmt/core.h>

#include "orchestrator/scenario/text/lines.hpp"
#include "orchestrator/scenario/text/numbers.hpp"
#include "orchestrator/scenario/text/strings.hpp"

namespace tiernet::input {

void for_each_line(const std::filesystem::path& file,
                   const std::function<void(LineWords)>& action) {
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

}  // namespace tiernet::input
