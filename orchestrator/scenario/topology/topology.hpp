#pragma once

#include <memory>

#include "orchestrator/scenario/topology/node_finder.hpp"

namespace tiernet::input {

struct LoadedTopology {
  Topology topology;
  /// Its groups include `consumers` and `origins`, which are never empty, and `routers`.
  std::shared_ptr<const NodeFinder> nodes;
};

/// Reads the scenario's `topology`. The result is connected, and has no parallel links.
LoadedTopology load_topology(const Setting& setting, Random random, Notes& notes);

}  // namespace tiernet::input
