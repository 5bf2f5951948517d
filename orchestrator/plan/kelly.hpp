#pragma once

#include <vector>

#include "orchestrator/plan/objective.hpp"

// Kelly cache networks: Data crosses each link through an M/M/1 queue at the link's rate.

namespace tiernet::plan {

/// What is summed over the links.
enum class QueueCost : std::uint8_t { length, busy, second_moment };

/// Of one queue at a load below 1.
double queue_cost(QueueCost kind, double load);
/// Of a whole placement.
double kelly_cost(const Model& model, QueueCost kind, const Placement& placement);

/// Its value is how far the cost falls from empty caches. Throws an InputError that names the link
/// if the network is unstable with those.
Objective kelly_objective(const Model& model, QueueCost kind);

/// Rates that make queues matter: 1.05 times the largest offered load on the busiest links and on
/// a random 70% of the others, and 200 times on the rest.
std::vector<double> bottleneck_rates(const Model& model, Random& random);

/// Estimates the expected cost of a fractional placement, and its gradient, with no sampling: each
/// queue's cost is replaced by a polynomial, and the moments of its load are exact.
class QueueSeries {
 public:
  enum class Centre : std::uint8_t {
    zero,  ///< The power series.
    mean,  ///< Taylor's series about the mean load.
  };

  QueueSeries(const Model& model, QueueCost kind, Centre centre, Index order);

  [[nodiscard]] double cost(const Placement& placement) const;
  /// By cell: the cost without it, less the cost with it.
  [[nodiscard]] std::vector<double> gradient(const Placement& placement) const;

 private:
  /// Entry k belongs to the k-th power of a load.
  using ByPower = std::vector<double>;
  /// Counts if none of the cells is held.
  struct Term {
    std::vector<Index> cells;
    double factor = 0;
  };
  /// The powers 1 to `order` of the load that one item puts on one link.
  using ItemLoad = std::vector<std::vector<Term>>;

  [[nodiscard]] ItemLoad powers_of(const std::vector<Term>& load) const;
  [[nodiscard]] ByPower moments(const ItemLoad& load, const Placement& placement) const;
  [[nodiscard]] ByPower moments_of_nothing() const;
  /// The moments of the sum of two independent loads.
  [[nodiscard]] ByPower combine(const ByPower& a, const ByPower& b) const;
  [[nodiscard]] ByPower polynomial(double mean_load) const;
  void add_slopes(const ItemLoad& load, const ByPower& others, const ByPower& coefficients,
                  const Placement& placement, std::vector<double>& gradient) const;

  QueueCost kind_;
  Centre centre_;
  Index order_;
  std::vector<std::vector<ItemLoad>> links_;
};

}  // namespace tiernet::plan
