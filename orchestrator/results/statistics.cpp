#include "orchestrator/results/statistics.hpp"

#include <cmath>
#include <numbers>

namespace tiernet {
namespace {

/// P(|T| < t) for t = sqrt(degrees) tan(angle): Abramowitz and Stegun, 26.7.3 and 26.7.4.
double student_central_mass(double angle, std::size_t degrees) {
  const bool odd = degrees % 2 == 1;
  const double cosine = std::cos(angle);
  double term = odd ? cosine : 1;
  double sum = 0;
  for (std::size_t power = odd ? 1 : 0; power + 2 <= degrees; power += 2) {
    sum += term;
    term *= cosine * cosine * static_cast<double>(power + 1) / static_cast<double>(power + 2);
  }
  return odd ? (angle + std::sin(angle) * sum) * 2 / std::numbers::pi : std::sin(angle) * sum;
}

}  // namespace

double student_t95(std::size_t degrees_of_freedom) {
  double low = 0;
  double high = std::numbers::pi / 2;
  for (int step = 0; step < 50; ++step) {
    const double middle = (low + high) / 2;
    (student_central_mass(middle, degrees_of_freedom) < 0.95 ? low : high) = middle;
  }
  return std::sqrt(static_cast<double>(degrees_of_freedom)) * std::tan(low);
}

Estimate estimate_mean(std::span<const double> values) {
  const auto count = static_cast<double>(values.size());
  // Measured from the first, equal values have exactly their own mean and no spread.
  double offset = 0;
  for (const double value : values) offset += value - values.front();
  const double mean = values.front() + offset / count;
  if (values.size() < 2) return {mean, std::nullopt};

  double squares = 0;
  for (const double value : values) squares += (value - mean) * (value - mean);
  return {mean, student_t95(values.size() - 1) * std::sqrt(squares / (count - 1) / count)};
}

}  // namespace tiernet
