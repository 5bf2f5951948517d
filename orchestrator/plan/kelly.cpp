#include "orchestrator/plan/kelly.hpp"

#include <algorithm>
#include <cmath>
#include <iterator>
#include <map>
#include <numeric>
#include <utility>

#include <fmt/core.h>

#include "common/error.hpp"

namespace tiernet::plan {
namespace {

double binomial(Index n, Index k) {
  double result = 1;
  for (Index taken = 0; taken < k; ++taken) result = result * (n - taken) / (taken + 1);
  return result;
}

/// The coefficient of (load - centre)^power in the cost, for a power of at least 1.
double taylor_coefficient(QueueCost kind, double centre, Index power) {
  if (kind == QueueCost::busy) return power == 1 ? 1 : 0;
  const double of_length = std::pow(1 - centre, -1.0 - power);
  if (kind == QueueCost::length) return of_length;
  // The second moment is 2/(1 - load)^2 - 3/(1 - load) + 1.
  return of_length * (2 * (power + 1) / (1 - centre) - 3);
}

void require_stable(const Graph& graph, const std::vector<double>& offered) {
  const auto load = [&](Index link) { return offered[link] / graph.links[link].rate; };
  if (offered.empty()) return;
  const Index worst = std::ranges::max(indices_of(offered), {}, load);
  if (load(worst) < 1) return;
  throw InputError(fmt::format(
      "{} is unstable: before any caching it must carry {:.4g} objects/s, and its rate is {:.4g}; "
      "raise the rate, lower the demand, or plan with --objective admission",
      graph.describe_link(worst), offered[worst], graph.links[worst].rate));
}

}  // namespace

double queue_cost(QueueCost kind, double load) {
  if (kind == QueueCost::busy) return load;
  const double length = load / (1 - load);
  return kind == QueueCost::length ? length : length * (1 + load) / (1 - load);
}

double kelly_cost(const Model& model, QueueCost kind, const Placement& placement) {
  const std::vector<double> loads = link_loads(model, flow_rates(model), placement);
  double cost = 0;
  for (const Index link : indices_of(loads)) {
    cost += queue_cost(kind, loads[link] / model.graph.links[link].rate);
  }
  return cost;
}

Objective kelly_objective(const Model& model, QueueCost kind) {
  std::vector<double> loads = offered_loads(model);
  require_stable(model.graph, loads);
  for (const Index link : indices_of(loads)) loads[link] /= model.graph.links[link].rate;

  Objective objective{.group_count = static_cast<Index>(loads.size())};
  for (const Flow& flow : model.flows) {
    for (const Index hop : flow.hops()) {
      const Index link = model.hops[hop].link;
      objective.prices.push_back(flow.rate / model.graph.links[link].rate);
      objective.groups.push_back(link);
    }
  }
  objective.worth = [kind, loads](Index link, double saved) {
    return queue_cost(kind, loads[link]) - queue_cost(kind, loads[link] - saved);
  };
  objective.slope = [kind, loads](Index link, double saved) {
    return taylor_coefficient(kind, loads[link] - saved, 1);
  };
  return objective;
}

std::vector<double> bottleneck_rates(const Model& model, Random& random) {
  std::vector<double> rates = offered_loads(model);
  const double largest = rates.empty() ? 0 : std::ranges::max(rates);
  for (double& rate : rates) rate = (random.chance(0.7) || rate == largest ? 1.05 : 200) * largest;
  return rates;
}

QueueSeries::QueueSeries(const Model& model, QueueCost kind, Centre centre, Index order)
    : kind_(kind), centre_(centre), order_(order), links_(model.graph.links.size()) {
  std::map<std::pair<Index, Item>, std::vector<Term>> loads;
  for (const Flow& flow : model.flows) {
    std::vector<Index> cells;
    for (const Index index : flow.hops()) {
      const Hop& hop = model.hops[index];
      if (model.graph.nodes[model.cells[hop.cell].node].capacity > 0) {
        cells.insert(std::ranges::upper_bound(cells, hop.cell), hop.cell);
      }
      const double load = flow.rate / model.graph.links[hop.link].rate;
      if (load > 0) loads[{hop.link, flow.item}].push_back({cells, load});
    }
  }
  for (const auto& [key, load] : loads) links_[key.first].push_back(powers_of(load));
}

QueueSeries::ItemLoad QueueSeries::powers_of(const std::vector<Term>& load) const {
  ItemLoad powers;
  std::vector<Term> power{{{}, 1}};
  while (powers.size() < order_) {
    // A cell is held or not, so in a product it counts once.
    std::map<std::vector<Index>, double> product;
    for (const Term& a : power) {
      for (const Term& b : load) {
        std::vector<Index> cells;
        std::ranges::set_union(a.cells, b.cells, std::back_inserter(cells));
        product[cells] += a.factor * b.factor;
      }
    }
    power.clear();
    for (const auto& [cells, factor] : product) power.push_back({cells, factor});
    powers.push_back(power);
  }
  return powers;
}

QueueSeries::ByPower QueueSeries::moments_of_nothing() const {
  ByPower result{1};
  result.resize(order_ + 1);
  return result;
}

QueueSeries::ByPower QueueSeries::moments(const ItemLoad& load, const Placement& placement) const {
  ByPower result = moments_of_nothing();
  for (Index power = 1; power <= order_; ++power) {
    for (const Term& term : load[power - 1]) {
      double mean = term.factor;
      for (const Index cell : term.cells) mean *= 1 - placement[cell];
      result[power] += mean;
    }
  }
  return result;
}

QueueSeries::ByPower QueueSeries::combine(const ByPower& a, const ByPower& b) const {
  ByPower result(order_ + 1);
  for (Index n = 0; n <= order_; ++n) {
    double ways = 1;
    for (Index k = 0; k <= n; ++k) {
      result[n] += ways * a[k] * b[n - k];
      ways = ways * (n - k) / (k + 1);
    }
  }
  return result;
}

QueueSeries::ByPower QueueSeries::polynomial(double mean_load) const {
  const double centre = centre_ == Centre::mean ? mean_load : 0;
  ByPower coefficients{queue_cost(kind_, centre)};
  coefficients.resize(order_ + 1);
  for (Index n = 1; n <= order_; ++n) {
    const double coefficient = taylor_coefficient(kind_, centre, n);
    for (Index k = 0; k <= n; ++k) {
      coefficients[k] += coefficient * binomial(n, k) * std::pow(-centre, n - k);
    }
  }
  return coefficients;
}

double QueueSeries::cost(const Placement& placement) const {
  double total = 0;
  for (const std::vector<ItemLoad>& items : links_) {
    ByPower all = moments_of_nothing();
    for (const ItemLoad& load : items) all = combine(all, moments(load, placement));
    total += std::inner_product(all.begin(), all.end(), polynomial(all[1]).begin(), 0.0);
  }
  return total;
}

std::vector<double> QueueSeries::gradient(const Placement& placement) const {
  std::vector<double> result(placement.size());
  for (const std::vector<ItemLoad>& items : links_) {
    std::vector<ByPower> own;
    std::vector<ByPower> earlier{moments_of_nothing()};
    for (const ItemLoad& load : items) {
      own.push_back(moments(load, placement));
      earlier.push_back(combine(earlier.back(), own.back()));
    }
    const ByPower coefficients = polynomial(earlier.back()[1]);
    ByPower later = moments_of_nothing();
    for (std::size_t item = items.size(); item-- > 0;) {
      add_slopes(items[item], combine(earlier[item], later), coefficients, placement, result);
      later = combine(later, own[item]);
    }
  }
  return result;
}

void QueueSeries::add_slopes(const ItemLoad& load, const ByPower& others,
                             const ByPower& coefficients, const Placement& placement,
                             std::vector<double>& gradient) const {
  for (Index power = 1; power <= order_; ++power) {
    // What a unit of the item's moment adds to the link's cost.
    double effect = 0;
    for (Index n = power; n <= order_; ++n) {
      effect += coefficients[n] * binomial(n, power) * others[n - power];
    }
    for (const Term& term : load[power - 1]) {
      for (const Index cell : term.cells) {
        double slope = effect * term.factor;
        for (const Index other : term.cells) slope *= other == cell ? 1 : 1 - placement[other];
        gradient[cell] += slope;
      }
    }
  }
}

}  // namespace tiernet::plan
