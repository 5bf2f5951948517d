#pragma once

#include <vector>

#include "common/random.hpp"
#include "orchestrator/plan/model.hpp"

namespace tiernet::plan {

inline constexpr double kOneLessInverseE = 0.6321205588285577;

/// Six nodes, of which the first four cache one of three items.
Model six(double link_rate = kUnlimited);
/// s reaches t through a, or through b at a weight of 1 more; each caches one of two items.
Model diamond();
/// Five nodes that all have links to each other, and few enough placements for brute force.
Model small_case(std::uint64_t seed, Index paths_of_a_demand = 1, double link_rate = kUnlimited);

/// Node v holds `items[v]`.
Placement holding(const Model& model, const std::vector<Item>& items);
/// The reverse, for a placement of one item a node.
std::vector<Item> items_in(const Model& model, const Placement& placement);
/// Every node that caches has these marginals, by item.
Placement every_row(const Model& model, const std::vector<double>& row);
/// A node's entries by item, of three; 0 where there is no cell.
std::vector<double> row_by_item(const Model& model, const std::vector<double>& by_cell, Index node);
/// Whether every marginal is in [0, 1] and no node is over its capacity.
bool fits(const Model& model, const Placement& placement);

}  // namespace tiernet::plan
