#include "orchestrator/scenario/topology/formats.hpp"

#include <algorithm>
#include <array>
#include <map>
#include <utility>

#include <fmt/core.h>

#include "orchestrator/scenario/text/lines.hpp"
#include "orchestrator/scenario/text/strings.hpp"

namespace tiernet::input {
namespace {

using TopologyReader = Graph (*)(const std::filesystem::path&, Notes&);

constexpr std::array<std::pair<std::string_view, TopologyReader>, 7> kTopologyReaders{{
    {"graphml", read_graphml},
    {"gml", read_gml},
    {"rocketfuel-map", read_rocketfuel_map},
    {"rocketfuel-latencies", read_rocketfuel_latencies},
    {"rocketfuel-weights", read_rocketfuel_weights},
    {"mini-ndn", read_minindn},
    {"ndnsim", read_ndnsim},
}};

/// The format that a line, in lower case, gives away.
TopologyReader reader_for_line(std::string_view line, bool named_intra) {
  if (line.starts_with("<?xml") || line.starts_with("<graphml") || line.starts_with("<!"))
    return read_graphml;
  if (line == "graph" || (line.starts_with("graph") && trim(line.substr(5)).starts_with('[')))
    return read_gml;
  if (line.starts_with("[nodes]") || line.starts_with("[links]")) return read_minindn;
  if (line == "router") return read_ndnsim;
  const auto words = split_words(line);
  if (words.size() < 3) return nullptr;
  if (words[1].starts_with('@') && std::ranges::count(words, "->") == 1) return read_rocketfuel_map;
  const bool has_place = line.find(",+") != std::string_view::npos;
  return words.size() == 3 && is_digit(words[2][0]) && (named_intra || has_place)
             ? read_rocketfuel_links
             : nullptr;
}

/// Nothing for a table, which is what any other text is taken for.
TopologyReader detect_reader(const std::filesystem::path& file) {
  constexpr int kLinesTried = 30;
  if (trim(first_bytes(file, 16)).starts_with("<?xml")) return read_graphml;
  const bool named_intra = lower_case(file.filename().string()).find(".intra") != std::string::npos;
  LineReader reader(file, kLargestTopology);
  for (int tried = 0; tried < kLinesTried;) {
    const auto line = reader.next();
    if (!line) break;
    const std::string start = lower_case(trim(line->substr(0, 1000)));
    if (start.empty() || start[0] == '#') continue;
    if (const TopologyReader found = reader_for_line(start, named_intra)) return found;
    ++tried;
  }
  return nullptr;
}

/// Nothing in a file proves its code page, and a wrong one garbles the names of nodes.
void note_code_page(const std::filesystem::path& file, Notes& notes) {
  LineReader reader(file, kLargestTopology);
  while (!reader.used_code_page() && reader.next()) continue;
  if (!reader.used_code_page()) return;
  notes.push_back(fmt::format("Read {} as {}; if names look wrong, save it as UTF-8.",
                              file.filename().string(), LineReader::kUsualCodePage));
}

Graph read_in_format(const Setting& file, std::string_view format, Notes& notes) {
  TopologyReader reader = format.empty() ? detect_reader(file.text) : nullptr;
  for (const auto& [name, named_reader] : kTopologyReaders) {
    if (name == format) reader = named_reader;
  }
  if (reader != read_graphml) note_code_page(file.text, notes);
  return reader != nullptr ? reader(file.text, notes) : read_link_table(file, notes);
}

}  // namespace

Graph read_topology_file(const Setting& topology, Notes& notes) {
  return read_in_format(topology["file"], topology["format"].text, notes);
}

void apply_weights_file(const Setting& file, Graph& graph) {
  Notes ignored;
  const bool is_rocketfuel = detect_reader(file.text) == read_rocketfuel_links;
  Graph source = read_in_format(file, is_rocketfuel ? "rocketfuel-weights" : "", ignored);
  source.merge_parallel_links(ignored);
  const auto ends = [](const Graph& in, const GraphLink& link) {
    return std::pair<std::string, std::string>(
        std::minmax(in.nodes[link.from].name, in.nodes[link.to].name));
  };
  std::map<std::pair<std::string, std::string>, std::optional<double>> weights;
  for (const GraphLink& link : source.links) weights[ends(source, link)] = link.weight;
  for (GraphLink& link : graph.links) {
    const auto names = ends(graph, link);
    link.weight = weights[names];
    if (link.weight) continue;
    file.fail(fmt::format("there is no weight for the link from {} to {}", in_quotes(names.first),
                          in_quotes(names.second)));
  }
}

}  // namespace tiernet::input
