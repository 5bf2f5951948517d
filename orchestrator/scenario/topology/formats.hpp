#pragma once

#include <filesystem>
#include <set>

#include "orchestrator/scenario/settings/setting.hpp"
#include "orchestrator/scenario/text/line_sample.hpp"
#include "orchestrator/scenario/topology/graph.hpp"

namespace tiernet::input {

inline constexpr std::size_t kLargestTopology = std::size_t{256} << 20;

/// Reads `topology.file`, in `topology.format` or else the format that its text shows.
Graph read_topology_file(const Setting& topology, Notes& notes);
std::vector<std::string> topology_format_names();
/// The format that the file's text shows. Throws an InputError for a format that we do not read.
std::string_view detect_topology_format(const std::filesystem::path& file);
/// Takes each link's weight from a second file.
void apply_weights_file(const Setting& file, Graph& graph);

Graph read_graphml(const std::filesystem::path& file, Notes& notes);
Graph read_gml(const std::filesystem::path& file, Notes& notes);
Graph read_minindn(const std::filesystem::path& file, Notes& notes);
Graph read_ndnsim(const std::filesystem::path& file, Notes& notes);
Graph read_rocketfuel_map(const std::filesystem::path& file, Notes& notes);
Graph read_rocketfuel_latencies(const std::filesystem::path& file, Notes& notes);
Graph read_rocketfuel_weights(const std::filesystem::path& file, Notes& notes);
Graph read_brite(const std::filesystem::path& file, Notes& notes);
Graph read_inet(const std::filesystem::path& file, Notes& notes);
Graph read_caida(const std::filesystem::path& file, Notes& notes);
Graph read_sndlib(const std::filesystem::path& file, Notes& notes);
Graph read_sndlib_xml(const std::filesystem::path& file, Notes& notes);
Graph read_node_link(const std::filesystem::path& file, Notes& notes);
Graph read_edge_list(const std::filesystem::path& file, Notes& notes);
Graph read_matrix(const std::filesystem::path& file, Notes& notes);

/// Whether the first lines are of that format.
bool starts_as_edge_list(LineSample sample);
bool starts_as_matrix(LineSample sample);

/// From a file or from rows in the scenario.
Graph read_link_table(const Setting& table, Notes& notes);

/// Gives nodes their roles and coordinates, and puts them in the table's order.
void apply_node_table(const Setting& table, Graph& graph, Notes& notes);

/// Throws an InputError for a place that is not on Earth; the caller adds where it was written.
Coordinates checked_coordinates(double latitude, double longitude);
/// Takes the words of other tools too, such as "receiver".
Role parse_role(std::string_view text);
/// Also takes "1Gbit", as tc and Shadow write it.
Rate parse_link_rate(std::string_view text);
/// Adds a note unless there are no `names`.
void note_ignored(std::string_view what, const std::set<std::string>& names, Notes& notes);
/// A number of 0 or more.
double parse_weight(std::string_view text);
/// Replaces XML's "&amp;" and "&#233;", which GML uses too.
std::string without_entities(std::string_view text);

}  // namespace tiernet::input
