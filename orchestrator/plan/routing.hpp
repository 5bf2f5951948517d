#pragma once

#include <vector>

#include "orchestrator/plan/gain.hpp"

// Joint caching and routing, on a model whose demands have several candidate paths.

namespace tiernet::plan {

/// By flow, the share of its demand's requests that take it.
using Shares = std::vector<double>;

/// Routing prices, weighed by the shares.
Prices shared_prices(const Model& model, const Shares& shares);

/// Gives each demand its cheapest path under the placement; the first, of equals.
Shares cheapest_paths(const Model& model, const Placement& placement);

/// A demand that takes its cheapest path pays the distance to the nearest copy on any of them. This
/// model lines each demand's cells up by that distance, as one path, so that every solver for fixed
/// routes solves the joint problem on it. It has the same cells, and its hops follow no links.
Model nearest_copy_model(const Model& model);

/// The maximum of Ioannidis and Yeh's relaxation, whose constant counts every candidate.
struct JointRelaxation {
  Placement placement;
  Shares shares;
  double bound = 0;
};

JointRelaxation relax_jointly(const Model& model);

}  // namespace tiernet::plan
