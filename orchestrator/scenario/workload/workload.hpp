#pragma once

#include <memory>
#include <vector>

#include "orchestrator/scenario/topology/node_finder.hpp"

namespace tiernet::input {

/// Reads `catalog` and `workload` from the top of a scenario, and fills in all that `scenario`
/// says of objects and requests.
std::vector<ClassConfig> load_workload(const Setting& root,
                                       const std::shared_ptr<const NodeFinder>& nodes,
                                       Scenario& scenario);

}  // namespace tiernet::input
