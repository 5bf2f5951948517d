#pragma once

#include <string>
#include <utility>
#include <vector>

#include "orchestrator/plan/scenario_model.hpp"
#include "orchestrator/plan/solve.hpp"

namespace tiernet::plan {

/// A solution, and all that it was made from.
struct Plan {
  const Scenario& scenario;
  const Wishes& wishes;
  const Model& model;
  const Solution& solution;
  Goal goal = Goal::gain;
  /// The options of the command, by name.
  std::vector<std::pair<std::string, std::string>> made_with;
  bool keeps_placement = false;
  bool sets_link_rates = false;  ///< The model's are not the scenario's.
};

/// The value, the bound and the costs, by their names in the file.
std::vector<std::pair<std::string, double>> figures_of(const Solution& solution);

/// By node. The most requested come first, and so go to the fastest tier.
std::vector<std::vector<Holding>> holdings_of(const Plan& plan);

/// A plan's file is its scenario, with a `plan` section and with the routers set to follow that.
std::string to_yaml(const Plan& plan);

}  // namespace tiernet::plan
