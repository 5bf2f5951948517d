#pragma once

#include <string_view>
#include <vector>

#include "orchestrator/scenario/topology/graph.hpp"

namespace tiernet::input {

/// Throws an InputError, with a suggestion, for an unknown name.
Graph builtin_graph(std::string_view name);

std::vector<TopologyOffer> builtin_offers();

}  // namespace tiernet::input
