#pragma once

#include "orchestrator/scenario/scenario.hpp"
#include "orchestrator/scenario/settings/setting.hpp"
#include "orchestrator/scenario/topology/node_finder.hpp"

namespace tiernet::input {

/// Fills in Scenario::placement from the scenario's `plan`.
void read_placement(const Setting& plan, const NodeFinder& nodes, Scenario& scenario);

/// Checks that placement, and carries out the rest of the plan, on routers that are configured but
/// for their facts.
void apply_plan(const Setting& plan, const NodeFinder& nodes, Scenario& scenario);

}  // namespace tiernet::input
