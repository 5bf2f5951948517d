#pragma once

#include <filesystem>
#include <functional>
#include <span>
#include <string>
#include <string_view>

#include "orchestrator/scenario/topology/formats.hpp"

// What the formats with one node or link on each line share.

namespace tiernet::input {

using LineWords = std::span<const std::string_view>;

/// Calls `action` with the words of each line up to any comment, and places its InputError.
void for_each_line(const std::filesystem::path& file, const std::function<void(LineWords)>& action);

/// With `unit` added if it has none.
std::string with_unit(std::string_view written, std::string_view unit);

GraphNode& declare_node(Graph& graph, std::string_view name);
NodeId declared_node(const Graph& graph, std::string_view name);
GraphLink& link_declared(Graph& graph, std::string_view from, std::string_view to);

}  // namespace tiernet::input
