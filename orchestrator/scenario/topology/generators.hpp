#pragma once

#include <vector>

#include "common/random.hpp"
#include "orchestrator/scenario/settings/setting.hpp"
#include "orchestrator/scenario/topology/graph.hpp"

namespace tiernet::input {

/// Reads `topology.generate`. A random graph is drawn again until it is connected.
Graph generate_graph(const Setting& setting, Random random);

std::vector<TopologyOffer> generator_offers();

/// Nodes n0, n1 and so on. Throws an InputError for too many.
Graph numbered_nodes(double count);

/// A WAN with MANs hanging from it, after Doar's Tiers model.
Graph tiers_graph(const Parameters& parameters, Random& random);

}  // namespace tiernet::input
