#pragma once

#include <array>
#include <vector>

#include "orchestrator/plan/search.hpp"

// Counting queues: a link has a queue for each flow, in which responses merge, and divides its rate
// among them. So each hop is a queue. Those of a link with no rate cost nothing.

namespace tiernet::plan {

/// By hop, in items a second.
using ServiceRates = std::vector<double>;

/// How a queue's counter is taken to be distributed.
enum class CounterLaw : std::uint8_t {
  geometric,  ///< M/M/1c with Poisson input.
  poisson,    ///< The M/M/infinity approximation.
};

struct CountingSettings {
  Index moment = 2;  ///< The cost sums this moment of the counters: 1, 2 or 3.
  CounterLaw law = CounterLaw::geometric;
  double least_rate = 0.1;
};

class CountingQueues {
 public:
  /// Throws an InputError that names a link that cannot give each queue the least rate.
  CountingQueues(const Model& model, const CountingSettings& settings);

  /// By hop, its queue's cost if it is in use.
  [[nodiscard]] Prices prices(const ServiceRates& rates) const;
  [[nodiscard]] double cost(const Placement& placement, const ServiceRates& rates) const;

  [[nodiscard]] ServiceRates least_rates() const;
  [[nodiscard]] ServiceRates equal_rates() const;
  /// For a whole placement.
  [[nodiscard]] ServiceRates best_rates(const Placement& placement) const;

  /// Continuous greedy on placement and rates together, from empty caches and the least rates.
  [[nodiscard]] Mixture ascend_jointly(Index steps) const;

 private:
  /// How fast the cost of a queue in use falls with its rate.
  [[nodiscard]] double fall(Index hop, double rate) const;
  /// The rate, between the least and `most`, at which that is `level`.
  [[nodiscard]] double rate_at(Index hop, double level, double most) const;
  void divide(double total, const std::vector<Index>& hops, ServiceRates& rates) const;
  [[nodiscard]] double spare_rate(Index link) const;

  const Model& model_;
  double least_rate_;
  std::array<double, 3> coefficients_;      ///< Of the load's first three powers.
  std::vector<double> arrivals_;            ///< By hop.
  std::vector<std::vector<Index>> queues_;  ///< By link; empty if it has no rate.
};

}  // namespace tiernet::plan
