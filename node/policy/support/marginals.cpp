#include "node/policy/support/marginals.hpp"

#include <algorithm>
#include <cmath>

namespace tiernet {
namespace {

/// What a row sums to when it is lowered by a threshold and clamped.
struct ClampedSum {
  double sum = 0;
  double unclamped = 0;  ///< Items strictly between 0 and 1: how fast the sum falls.
};

ClampedSum clamped_sum(std::span<const double> row, double threshold, double first_count) {
  ClampedSum result;
  double count = first_count;
  for (const double entry : row) {
    const double value = entry - threshold;
    if (value > 0) {
      result.sum += count * std::min(value, 1.0);
      if (value < 1) result.unclamped += count;
    }
    count = 1;
  }
  return result;
}

}  // namespace

void project_marginals(std::span<double> row, double total, double first_count) {
  if (row.empty()) return;
  if (total <= 0 || total >= static_cast<double>(row.size() - 1) + first_count) {
    std::ranges::fill(row, total <= 0 ? 0 : 1);
    return;
  }
  // Bisection, but the sum is piecewise linear, so a Newton step is usually exact.
  constexpr int kMostSteps = 200;
  const auto [least, most] = std::ranges::minmax(row);
  double low = least - 1;
  double high = most;
  double threshold = std::clamp(0.0, low, high);
  for (int step = 0; step < kMostSteps; ++step) {
    const auto [sum, unclamped] = clamped_sum(row, threshold, first_count);
    if (std::abs(sum - total) <= 1e-12 * total) break;
    (sum > total ? low : high) = threshold;
    if (unclamped > 0) threshold += (sum - total) / unclamped;
    if (threshold <= low || threshold >= high) threshold = (low + high) / 2;
    if (threshold <= low || threshold >= high) break;
  }
  for (double& entry : row) entry = std::clamp(entry - threshold, 0.0, 1.0);
}

std::vector<std::size_t> sample_marginals(std::span<const double> row, double offset) {
  // Rounding in the running sum must neither lose the last item nor add one.
  constexpr double kMargin = 1e-7;
  double point = std::clamp(offset, kMargin, 1 - kMargin);
  double end = 0;
  std::vector<std::size_t> taken;
  for (std::size_t index = 0; index < row.size(); ++index) {
    end += row[index];
    if (point < end) {
      taken.push_back(index);
      point += 1;
    }
  }
  return taken;
}

}  // namespace tiernet
