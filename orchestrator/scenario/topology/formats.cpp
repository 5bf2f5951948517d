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

struct TopologyFormat {
  std::string_view name;
  std::string_view summary;
  Graph (*read)(const std::filesystem::path&, Notes&);  ///< Null for the table.
};

constexpr auto kTopologyFormats = std::to_array<TopologyFormat>({
    {"table", "a table of links", nullptr},
    {"graphml", "GraphML", read_graphml},
    {"gml", "GML", read_gml},
    {"node-link", "node-link JSON, as of networkx and TopoHub", read_node_link},
    {"edge-list", "an edge list with no header", read_edge_list},
    {"matrix", "an adjacency matrix", read_matrix},
    {"rocketfuel-map", "a Rocketfuel map", read_rocketfuel_map},
    {"rocketfuel-latencies", "Rocketfuel's latencies in ms", read_rocketfuel_latencies},
    {"rocketfuel-weights", "Rocketfuel's weights", read_rocketfuel_weights},
    {"mini-ndn", "a Mini-NDN topology", read_minindn},
    {"ndnsim", "an ndnSIM topology", read_ndnsim},
    {"brite", "a BRITE topology", read_brite},
    {"inet", "an Inet topology", read_inet},
    {"caida", "CAIDA's relationships between autonomous systems", read_caida},
    {"sndlib", "an SNDlib network", read_sndlib},
    {"sndlib-xml", "an SNDlib network in XML", read_sndlib_xml},
});

/// Nothing in a file proves its code page, and a wrong one garbles the names of nodes.
void note_code_page(const std::filesystem::path& file, Notes& notes) {
  LineReader reader(file, kLargestTopology);
  while (!reader.used_code_page() && reader.next()) continue;
  if (!reader.used_code_page()) return;
  notes.push_back(fmt::format("Read {} as {}; if names look wrong, save it as UTF-8.",
                              file.filename().string(), LineReader::kUsualCodePage));
}

Graph read_in_format(const Setting& file, std::string_view name, Notes& notes) {
  const TopologyFormat& format = *std::ranges::find(kTopologyFormats, name, &TopologyFormat::name);
  notes.push_back(fmt::format("Read {} as {} (format: {}).",
                              std::filesystem::path(file.text).filename().string(), format.summary,
                              format.name));
  if (name != "graphml" && name != "sndlib-xml") note_code_page(file.text, notes);
  return format.read != nullptr ? format.read(file.text, notes) : read_link_table(file, notes);
}

}  // namespace

std::vector<std::string> topology_format_names() {
  std::vector<std::string> names;
  names.reserve(kTopologyFormats.size());
  for (const TopologyFormat& format : kTopologyFormats) names.emplace_back(format.name);
  return names;
}

Graph read_topology_file(const Setting& topology, Notes& notes) {
  const Setting& file = topology["file"];
  const Setting& format = topology["format"];
  Graph graph =
      read_in_format(file, format.given() ? format.text : detect_topology_format(file.text), notes);
  if (!graph.demands.empty()) {
    notes.push_back(fmt::format(
        "The topology has {}; a class with 'rate: {{total: 100/s, by: demands}}' follows them.",
        count_of(graph.demands.size(), "demand")));
  }
  return graph;
}

void apply_weights_file(const Setting& file, Graph& graph) {
  Notes ignored;
  const std::string_view format = detect_topology_format(file.text);
  Graph source = read_in_format(
      file, format == "rocketfuel-latencies" ? "rocketfuel-weights" : format, ignored);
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

std::vector<tiernet::FormatOffer> tiernet::list_topology_formats() {
  std::vector<FormatOffer> offers;
  offers.reserve(input::kTopologyFormats.size());
  for (const input::TopologyFormat& format : input::kTopologyFormats) {
    offers.push_back({std::string(format.name), std::string(format.summary)});
  }
  return offers;
}
