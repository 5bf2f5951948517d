#pragma once

#include <cstddef>
#include <span>
#include <vector>

// A row of marginals gives, for each item, the chance that a cache holds it. The routers and the
// planner both work on such rows.

namespace tiernet {

/// Moves `row` to the nearest point that lies in [0, 1] and sums to `total`, or to all ones if it
/// is too short for that. Its first entry stands for `first_count` items that are alike.
void project_marginals(std::span<double> row, double total, double first_count = 1);

/// The entries under `offset`, `offset` + 1, ... when the row is laid end to end. With `offset`
/// uniform in [0, 1), each is taken with its marginal, and a row that sums to c gives exactly c.
std::vector<std::size_t> sample_marginals(std::span<const double> row, double offset);

}  // namespace tiernet
