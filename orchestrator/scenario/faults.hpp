#pragma once

#include "orchestrator/scenario/scenario.hpp"
#include "orchestrator/scenario/settings/setting.hpp"
#include "orchestrator/scenario/topology/node_finder.hpp"

namespace tiernet::input {

/// Reads the scenario's `faults`, and gives each router its outages and its timed changes.
void schedule_faults(const Setting& list, const NodeFinder& nodes, Scenario& scenario);

}  // namespace tiernet::input
