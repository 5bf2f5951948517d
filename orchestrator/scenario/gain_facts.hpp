#pragma once

#include <vector>

#include "orchestrator/scenario/scenario.hpp"

// The providers of the facts in node/policy/gain/facts.hpp.

namespace tiernet::input {

std::vector<std::vector<double>> candidate_paths_fact(const Scenario& scenario);
std::vector<std::vector<double>> probe_order_fact(const Scenario& scenario);
std::vector<std::vector<double>> placement_fact(const Scenario& scenario);

}  // namespace tiernet::input
