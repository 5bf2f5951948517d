#include "orchestrator/plan/gain.hpp"

#include <algorithm>
#include <numeric>

namespace tiernet::plan {
namespace {

double priced(const Prices& prices, const std::vector<double>& chances) {
  return std::inner_product(prices.begin(), prices.end(), chances.begin(), 0.0);
}

}  // namespace

Prices routing_prices(const Model& model) {
  Prices prices(model.hops.size());
  for (const Flow& flow : model.flows) {
    for (const Index hop : flow.hops()) prices[hop] = flow.rate * model.hops[hop].weight;
  }
  return prices;
}

std::vector<double> miss_chances(const Model& model, const Placement& placement) {
  std::vector<double> chances(model.hops.size());
  for (const Flow& flow : model.flows) {
    double chance = 1;
    for (const Index hop : flow.hops())
      chances[hop] = chance *= 1 - placement[model.hops[hop].cell];
  }
  return chances;
}

std::vector<double> relaxed_miss_chances(const Model& model, const Placement& placement) {
  std::vector<double> chances(model.hops.size());
  for (const Flow& flow : model.flows) {
    double left = 1;
    for (const Index hop : flow.hops()) {
      left -= placement[model.hops[hop].cell];
      chances[hop] = std::max(left, 0.0);
    }
  }
  return chances;
}

double empty_cost(const Prices& prices) {
  return std::accumulate(prices.begin(), prices.end(), 0.0);
}

double expected_cost(const Model& model, const Prices& prices, const Placement& placement) {
  return priced(prices, miss_chances(model, placement));
}

double gain(const Model& model, const Prices& prices, const Placement& placement) {
  return empty_cost(prices) - expected_cost(model, prices, placement);
}

double relaxed_gain(const Model& model, const Prices& prices, const Placement& placement) {
  return empty_cost(prices) - priced(prices, relaxed_miss_chances(model, placement));
}

double gain_slope(const Model& model, const Prices& prices, const Placement& placement,
                  Index cell) {
  double slope = 0;
  for (const auto [flow, at] : model.uses_of(cell)) {
    double chance = 1;
    for (const Index hop : model.flows[flow].hops()) {
      if (hop != at) chance *= 1 - placement[model.hops[hop].cell];
      if (hop >= at) slope += chance * prices[hop];
    }
  }
  return slope;
}

std::vector<double> gain_gradient(const Model& model, const Prices& prices,
                                  const Placement& placement) {
  const std::vector<double> missed = miss_chances(model, placement);
  std::vector<double> gradient(model.cells.size());
  for (const Flow& flow : model.flows) {
    double beyond = 0;  // What a request that passes the hop goes on to cost.
    for (Index hop = flow.end_hop; hop-- > flow.first_hop;) {
      const Index cell = model.hops[hop].cell;
      beyond += prices[hop];
      gradient[cell] += (hop == flow.first_hop ? 1 : missed[hop - 1]) * beyond;
      beyond *= 1 - placement[cell];
    }
  }
  return gradient;
}

std::vector<double> relaxed_gradient(const Model& model, const Prices& prices,
                                     const Placement& placement) {
  std::vector<double> gradient(model.cells.size());
  for (const Flow& flow : model.flows) {
    Index turn = flow.first_hop;
    for (double sum = 0; turn < flow.end_hop; ++turn) {
      sum += placement[model.hops[turn].cell];
      if (sum > 1 + 1e-9) break;
    }
    double beyond = 0;
    for (Index hop = turn; hop-- > flow.first_hop;) {
      beyond += prices[hop];
      gradient[model.hops[hop].cell] += beyond;
    }
  }
  return gradient;
}

std::vector<double> link_loads(const Model& model, std::span<const double> rates,
                               const Placement& placement) {
  const std::vector<double> missed = miss_chances(model, placement);
  std::vector<double> loads(model.graph.links.size());
  for (const Index flow : indices_of(model.flows)) {
    for (const Index hop : model.flows[flow].hops()) {
      loads[model.hops[hop].link] += rates[flow] * missed[hop];
    }
  }
  return loads;
}

std::vector<double> offered_loads(const Model& model) {
  return link_loads(model, flow_rates(model), model.empty_placement());
}

std::vector<double> flow_rates(const Model& model) {
  std::vector<double> rates;
  rates.reserve(model.flows.size());
  for (const Flow& flow : model.flows) rates.push_back(flow.rate);
  return rates;
}

}  // namespace tiernet::plan
