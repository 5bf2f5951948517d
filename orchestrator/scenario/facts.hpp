#pragma once

#include <functional>
#include <map>
#include <string>
#include <vector>

#include "orchestrator/scenario/scenario.hpp"

namespace tiernet {

/// Works out one entry of RouterConfig::facts for every node, by NodeId. The scenario is complete
/// but for its facts. An InputError says why it cannot be done.
using FactProvider = std::function<std::vector<std::vector<double>>(const Scenario&)>;

/// By the name that a policy lists in Declaration::facts. Add to it before loading a scenario.
std::map<std::string, FactProvider, std::less<>>& fact_providers();

/// Gives each router the facts that its policies declare. Each provider runs at most once.
void supply_facts(Scenario& scenario);

}  // namespace tiernet
