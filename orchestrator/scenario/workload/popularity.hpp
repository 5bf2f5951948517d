#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "orchestrator/scenario/workload/source.hpp"

namespace tiernet::input {

/// Draws an index in proportion to its weight, in constant time (the alias method).
class WeightedChoice {
 public:
  /// At least one weight is above 0.
  explicit WeightedChoice(std::vector<double> weights);

  std::uint32_t draw(Random& random) const {
    const double spot = random.uniform() * static_cast<double>(cells_.size());
    const auto index = static_cast<std::uint32_t>(spot);
    return spot - index < cells_[index].keep ? index : cells_[index].other;
  }
  /// They add up to 1.
  [[nodiscard]] std::vector<double> probabilities() const;

 private:
  struct Cell {
    double keep = 1;
    std::uint32_t other = 0;
  };

  std::vector<Cell> cells_;
};

/// The `popularity` of a class.
struct Popularity {
  std::string description;
  std::vector<double> weights;  ///< By rank. Empty for a scan.
  /// The class's last objects, which have no rank and are each requested once.
  std::uint32_t one_timers = 0;
  std::string ranking = "in-order";
};

/// `setting` is a map of parameters or one of the named popularities.
Popularity read_popularity(const Setting& setting, const ClassInputs& inputs);

}  // namespace tiernet::input
