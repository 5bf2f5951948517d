#pragma once

#include <filesystem>

#include "orchestrator/scenario/settings/setting.hpp"
#include "orchestrator/scenario/topology/graph.hpp"

namespace tiernet::input {

/// From a file or from rows in the scenario.
Graph read_link_table(const Setting& table, Notes& notes);

/// Gives nodes their roles and coordinates, and puts them in the table's order.
void apply_node_table(const Setting& table, Graph& graph, Notes& notes);

/// Throws an InputError for a place that is not on Earth; the caller adds where it was written.
Coordinates checked_coordinates(double latitude, double longitude);
/// A number of 0 or more.
double parse_weight(std::string_view text);

}  // namespace tiernet::input
