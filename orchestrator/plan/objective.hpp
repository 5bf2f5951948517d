#pragma once

#include <functional>
#include <vector>

#include "common/random.hpp"
#include "orchestrator/plan/gain.hpp"

namespace tiernet::plan {

/// What a placement is worth. Each hop belongs to a group, and saves it the hop's price when a copy
/// puts the hop out of use. The value is the sum of the groups' worths. A worth is concave and
/// rises with what is saved, which makes the value monotone and submodular.
struct Objective {
  using OfGroup = std::function<double(Index group, double saved)>;

  Prices prices;
  /// By hop. Without groups, the value is just what is saved, and the rest is unused.
  std::vector<Index> groups;
  Index group_count = 0;
  OfGroup worth;
  OfGroup slope;  ///< Of the worth.

  [[nodiscard]] bool is_linear() const { return groups.empty(); }
};

/// By group, what is saved when hops are in use with these chances.
std::vector<double> savings(const Objective& objective, const std::vector<double>& miss_chances);
double total_worth(const Objective& objective, const std::vector<double>& saved);
/// For a fractional placement, the worth of the mean savings.
double value_of(const Model& model, const Objective& objective, const Placement& placement);
/// The prices of the linear objective that touches this one at `saved`.
Prices tangent_prices(const Objective& objective, const std::vector<double>& saved);

/// A whole placement, kept so that the effect of one cell costs only the paths through it.
class Tally {
 public:
  Tally(const Model& model, const Objective& objective, Placement placement);

  /// The value with the cell held, less the value without it.
  double difference(Index cell);
  void hold(Index cell);
  [[nodiscard]] const Placement& placement() const { return placement_; }

 private:
  /// Shows `visit` the hops that are in use exactly if the cell is not held.
  template <class Visit>
  void for_hops_spared_by(Index cell, Visit visit) const;

  const Model& model_;
  const Objective& objective_;
  Placement placement_;
  std::vector<Index> first_copy_;  ///< By flow: a hop, or its end_hop.
  std::vector<double> saved_;
  std::vector<double> change_;  ///< By group; all 0 between calls.
  std::vector<Index> changed_;
};

/// The mean of Tally::difference for every cell, over whole placements drawn from `placement`.
std::vector<double> sampled_gradient(const Model& model, const Objective& objective,
                                     const Placement& placement, Index samples, Random& random);

}  // namespace tiernet::plan
