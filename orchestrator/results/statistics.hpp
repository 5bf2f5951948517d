#pragma once

#include <cstddef>
#include <optional>
#include <span>

namespace tiernet {

struct Estimate {
  double mean = 0;
  /// Half the width of the mean's 95% confidence interval. One value has none.
  std::optional<double> ci95;
};

/// By Student's t. `values` is not empty.
Estimate estimate_mean(std::span<const double> values);

/// The t for which Student's distribution has 95% of its mass between -t and t.
double student_t95(std::size_t degrees_of_freedom);

}  // namespace tiernet
