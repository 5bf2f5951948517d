#pragma once

#include <vector>

#include "common/random.hpp"
#include "orchestrator/scenario/settings/setting.hpp"
#include "orchestrator/scenario/topology/graph.hpp"

namespace tiernet::input {

/// Fills in what the graph leaves open: from `topology.link`, and delays else from coordinates.
std::vector<TopologyLink> settle_links(const Graph& graph, const Setting& topology, Random random,
                                       Notes& notes);

}  // namespace tiernet::input
