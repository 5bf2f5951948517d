#include "orchestrator/plan/counting.hpp"

#include <algorithm>
#include <cmath>

#include <fmt/core.h>

#include "common/error.hpp"

namespace tiernet::plan {
namespace {

std::array<double, 3> moment_coefficients(const CountingSettings& settings) {
  using Table = std::array<std::array<double, 3>, 3>;
  constexpr Table kGeometric{{{1, 0, 0}, {1, 2, 0}, {1, 6, 6}}};
  constexpr Table kPoisson{{{1, 0, 0}, {1, 1, 0}, {1, 3, 1}}};
  return (settings.law == CounterLaw::geometric ? kGeometric : kPoisson).at(settings.moment - 1);
}

/// Where `is_low` turns false, between two positive numbers.
template <class Predicate>
double bisect_by_ratio(double low, double high, Predicate is_low) {
  while (high > low * (1 + 1e-12)) {
    const double middle = std::sqrt(low) * std::sqrt(high);
    (is_low(middle) ? low : high) = middle;
  }
  return high;
}

}  // namespace

CountingQueues::CountingQueues(const Model& model, const CountingSettings& settings)
    : model_(model),
      least_rate_(settings.least_rate),
      coefficients_(moment_coefficients(settings)),
      queues_(model.graph.links.size()) {
  for (const Flow& flow : model.flows) {
    for (const Index hop : flow.hops()) {
      arrivals_.push_back(flow.rate);
      const Index link = model.hops[hop].link;
      if (model.graph.links[link].rate != kUnlimited) queues_[link].push_back(hop);
    }
  }
  for (const Index link : indices_of(queues_)) {
    if (spare_rate(link) >= -1e-9) continue;
    throw InputError(fmt::format(
        "{} is infeasible: its rate of {:.4g} objects/s cannot give each of its {} queues {:.4g}; "
        "raise the rate or lower --least-rate",
        model.graph.describe_link(link), model.graph.links[link].rate, queues_[link].size(),
        least_rate_));
  }
}

double CountingQueues::spare_rate(Index link) const {
  return model_.graph.links[link].rate - least_rate_ * static_cast<double>(queues_[link].size());
}

Prices CountingQueues::prices(const ServiceRates& rates) const {
  const auto [first, second, third] = coefficients_;
  Prices result(rates.size());
  for (const Index hop : indices_of(rates)) {
    const double load = arrivals_[hop] / rates[hop];
    result[hop] = load * (first + load * (second + load * third));
  }
  return result;
}

double CountingQueues::fall(Index hop, double rate) const {
  const auto [first, second, third] = coefficients_;
  const double load = arrivals_[hop] / rate;
  return load * (first + load * (2 * second + load * 3 * third)) / rate;
}

double CountingQueues::cost(const Placement& placement, const ServiceRates& rates) const {
  return expected_cost(model_, prices(rates), placement);
}

ServiceRates CountingQueues::least_rates() const {
  ServiceRates rates(arrivals_.size(), kUnlimited);
  for (const std::vector<Index>& hops : queues_) {
    for (const Index hop : hops) rates[hop] = least_rate_;
  }
  return rates;
}

ServiceRates CountingQueues::equal_rates() const {
  ServiceRates rates = least_rates();
  for (const Index link : indices_of(queues_)) {
    for (const Index hop : queues_[link]) {
      rates[hop] = model_.graph.links[link].rate / static_cast<double>(queues_[link].size());
    }
  }
  return rates;
}

ServiceRates CountingQueues::best_rates(const Placement& placement) const {
  const std::vector<double> missed = miss_chances(model_, placement);
  ServiceRates rates = least_rates();
  for (const Index link : indices_of(queues_)) {
    std::vector<Index> in_use = queues_[link];
    std::erase_if(in_use, [&](Index hop) { return missed[hop] == 0; });
    if (in_use.empty() || spare_rate(link) <= 0) continue;
    divide(spare_rate(link) + least_rate_ * static_cast<double>(in_use.size()), in_use, rates);
  }
  return rates;
}

double CountingQueues::rate_at(Index hop, double level, double most) const {
  // Newton's method, from below on a convex falling function, never overshoots.
  const auto [first, second, third] = coefficients_;
  double rate = std::max(least_rate_, std::sqrt(first * arrivals_[hop] / level));
  while (rate < most) {
    const double load = arrivals_[hop] / rate;
    const double bend =
        load * (2 * first + load * (6 * second + load * 12 * third)) / (rate * rate);
    const double step = (fall(hop, rate) - level) / bend;
    if (step <= 1e-13 * rate) break;
    rate += step;
  }
  return std::min(rate, most);
}

/// At the optimum, the cost of every queue above the least rate falls equally fast.
void CountingQueues::divide(double total, const std::vector<Index>& hops,
                            ServiceRates& rates) const {
  const auto assign = [&](double level) {
    double sum = 0;
    for (const Index hop : hops) sum += rates[hop] = rate_at(hop, level, total);
    return sum;
  };
  const Index busiest = std::ranges::max(hops, {}, [&](Index hop) { return arrivals_[hop]; });
  assign(bisect_by_ratio(fall(busiest, total), fall(busiest, least_rate_),
                         [&](double level) { return assign(level) > total; }));
}

Mixture CountingQueues::ascend_jointly(Index steps) const {
  ServiceRates rates = least_rates();
  const auto step = [&](const Placement& placement) {
    std::vector<double> gradient = gain_gradient(model_, prices(rates), placement);
    const std::vector<double> missed = miss_chances(model_, placement);
    for (const Index link : indices_of(queues_)) {
      if (queues_[link].empty()) continue;
      const Index steepest = std::ranges::max(
          queues_[link], {}, [&](Index hop) { return missed[hop] * fall(hop, rates[hop]); });
      rates[steepest] += spare_rate(link) / steps;
    }
    return gradient;
  };
  return continuous_greedy(model_, step, steps);
}

}  // namespace tiernet::plan
