#pragma once

#include <optional>
#include <vector>

#include "orchestrator/plan/linear_program.hpp"
#include "orchestrator/plan/objective.hpp"

namespace tiernet::plan {

/// The maximum of L: no placement, whole or drawn at random, gains more.
struct Relaxation {
  Placement placement;
  double bound = 0;
};

/// Exactly, unless the linear program is too large to solve in seconds; then by relax_nearly().
Relaxation relax(const Model& model, const Prices& prices);
/// In time linear in the hops. The bound is always valid. The search ends when the placement's L is
/// within 0.1% of it, or after 3,000 steps.
Relaxation relax_nearly(const Model& model, const Prices& prices);

/// Rounds a relaxation's placement by pipage, and fills any room left. With items of one size, the
/// gain is at least 1 - 1/e of the bound.
Placement round_relaxation(const Model& model, const Prices& prices, const Placement& relaxed);

/// No placement is worth more. Any `saved` gives a bound; the nearer to the best, the tighter.
double tangent_bound(const Model& model, const Objective& objective,
                     const std::vector<double>& saved);

/// A placement as unknowns of a linear program, with the limits of the caches.
class PlacementColumns {
 public:
  /// Only the items that `included` marks get columns; all of them if it is empty.
  PlacementColumns(const Model& model, LinearProgram& program,
                   const std::vector<bool>& included = {});

  /// Adds a hop's cell to a sum of marginals. False if the cell can never be held.
  bool append(Index hop, std::vector<LinearProgram::Term>& sum) const;

  // Once the program is solved:
  [[nodiscard]] Placement placement() const;
  /// How the cost would fall with a unit more of a node's capacity.
  [[nodiscard]] double price_of_room(Index node) const;

 private:
  static constexpr int kAbsent = -1;

  const Model& model_;
  const LinearProgram& program_;
  std::vector<int> columns_;  ///< By cell.
  std::vector<int> rows_;     ///< By node.
};

/// Charges the program for the flow's hops, each by its price times max(0, share - the marginals at
/// or before it). The share is 1, unless `share_column` is given.
void add_relaxed_cost(LinearProgram& program, const PlacementColumns& columns, const Flow& flow,
                      const Prices& prices, std::optional<int> share_column = std::nullopt);

/// Divides the prices by the largest, since a solver's tolerances are absolute, and returns that.
double normalise_prices(Prices& prices);

}  // namespace tiernet::plan
