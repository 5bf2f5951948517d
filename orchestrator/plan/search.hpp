#pragma once

#include <functional>
#include <vector>

#include "orchestrator/plan/objective.hpp"

// The solvers that need no linear program. Ties go to the lowest node, then the lowest item.

namespace tiernet::plan {

using Valuation = std::function<double(const Placement&)>;
using Gradient = std::function<std::vector<double>(const Placement&)>;

/// Adds to `start` the cell with the largest increase for its size, until nothing fits. From an
/// empty start, with items of one size, it reaches half of the best increase.
Placement greedy(const Model& model, const Objective& objective, Placement start);

/// The best full placement. Throws an InputError if there are more than `limit` to try.
Placement brute_force(const Model& model, const Valuation& value, double limit = 1e7);

/// A fractional placement as the mean of whole ones.
struct Mixture {
  Placement mean;
  std::vector<std::vector<Index>> parts;  ///< The cells of each, in order.
};

/// Reaches 1 - 1/e of the best increase, less a term in 1/steps. `gradient` is called once a step.
Mixture continuous_greedy(const Model& model, const Gradient& gradient, Index steps);

/// Draws a whole placement with the mixture's marginals, and on average no less than its value.
Placement swap_round(const Model& model, const Mixture& mixture, Random& random);
/// The best of several such draws.
Placement best_swap_rounding(const Model& model, const Mixture& mixture, const Valuation& value,
                             Random& random);

/// Makes a placement whole without lowering its gain. A node that counts bytes just keeps what it
/// held for certain.
Placement pipage_round(const Model& model, const Prices& prices, Placement placement);

}  // namespace tiernet::plan
