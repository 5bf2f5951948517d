#pragma once

#include "orchestrator/plan/objective.hpp"

// Alpha-fairness: the sum of a concave utility of each group's caching gain.

namespace tiernet::plan {

/// A request is a demand on its path; a user is a source node.
enum class FairAmong : std::uint8_t { requests, items, users };

/// Keeps the utility and its slope finite for a group that gains nothing.
inline constexpr double kLeastFairGain = 0.001;

double fair_utility(double alpha, double gain);
Objective fair_objective(const Model& model, FairAmong among, double alpha);

/// Maximises the worth of the relaxed gains, which is concave, by projected ascent. Caches that
/// draw from the result anew in every slot give each group at least 1 - 1/e of its relaxed gain.
Placement ascend_relaxed_worth(const Model& model, const Objective& objective, Index steps);

}  // namespace tiernet::plan
