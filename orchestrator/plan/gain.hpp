#pragma once

#include <span>
#include <vector>

#include "orchestrator/plan/model.hpp"

// The caching gain F and its concave relaxation L. `prices` give, by hop, what it costs a second
// to have that hop in use. Nodes draw their contents independently.

namespace tiernet::plan {

using Prices = std::vector<double>;

/// Rate times weight.
Prices routing_prices(const Model& model);

/// By hop, the chance that it is in use: that no copy lies at or before it.
std::vector<double> miss_chances(const Model& model, const Placement& placement);
/// By hop, one less the sum of the marginals at or before it, and at least 0.
std::vector<double> relaxed_miss_chances(const Model& model, const Placement& placement);

double empty_cost(const Prices& prices);
double expected_cost(const Model& model, const Prices& prices, const Placement& placement);
double gain(const Model& model, const Prices& prices, const Placement& placement);
double relaxed_gain(const Model& model, const Prices& prices, const Placement& placement);

/// F with the cell held, less F without it.
double gain_slope(const Model& model, const Prices& prices, const Placement& placement, Index cell);
/// The same for every cell.
std::vector<double> gain_gradient(const Model& model, const Prices& prices,
                                  const Placement& placement);
/// A supergradient of L.
std::vector<double> relaxed_gradient(const Model& model, const Prices& prices,
                                     const Placement& placement);

/// By link, the items a second that it carries when flow f has `rates[f]`.
std::vector<double> link_loads(const Model& model, std::span<const double> rates,
                               const Placement& placement);
/// By link, the items a second that it carries with empty caches.
std::vector<double> offered_loads(const Model& model);
std::vector<double> flow_rates(const Model& model);

}  // namespace tiernet::plan
