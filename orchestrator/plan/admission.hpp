#pragma once

#include <optional>
#include <vector>

#include "orchestrator/plan/search.hpp"

// Admission control: choose how much of each flow to admit, and what to cache, for the most
// utility within the limits of the links. Every answer here keeps those limits.

namespace tiernet::plan {

/// By link, the items a second that it may carry on average.
using LinkLimits = std::vector<double>;

struct Admission {
  std::vector<double> rates;  ///< By flow.
  Placement placement;
};

inline constexpr double kUtilityOffset = 0.1;

/// The sum of ln(rate + kUtilityOffset).
double admission_utility(const std::vector<double>& rates);

/// `kappa` times the offered load, and never more than 95% of a link's rate. Without `kappa`, the
/// rates alone; if no link has one either, a kappa of 0.95.
LinkLimits link_limits(const Model& model, std::optional<double> kappa);

/// The best rates for a placement.
Admission admit_best(const Model& model, const LinkLimits& limits, Placement placement);

/// A local optimum, by the augmented Lagrangian.
Admission admit_by_lagrangian(const Model& model, const LinkLimits& limits);

/// The optimum of a convex inner approximation. Throws an InputError that names a link if the
/// approximation has no solution.
Admission admit_by_convex_relaxation(const Model& model, const LinkLimits& limits);

/// Best rates, continuous greedy on the total load, and best rates again.
Admission admit_by_continuous_greedy(const Model& model, const LinkLimits& limits, Index steps);
/// Adds the copy that lowers the total load most, solves for the rates, and repeats.
Admission admit_greedily(const Model& model, const LinkLimits& limits);

/// No admission has more utility.
double admission_bound(const Model& model, const LinkLimits& limits);

}  // namespace tiernet::plan
