#include "orchestrator/plan/routing.hpp"

#include <algorithm>
#include <map>
#include <utility>

#include "orchestrator/plan/relaxation.hpp"

namespace tiernet::plan {

Prices shared_prices(const Model& model, const Shares& shares) {
  Prices prices = routing_prices(model);
  for (const Index flow : indices_of(model.flows)) {
    for (const Index hop : model.flows[flow].hops()) prices[hop] *= shares[flow];
  }
  return prices;
}

Shares cheapest_paths(const Model& model, const Placement& placement) {
  const std::vector<double> missed = miss_chances(model, placement);
  const auto cost = [&](Index flow) {
    double total = 0;
    for (const Index hop : model.flows[flow].hops()) total += model.hops[hop].weight * missed[hop];
    return total;
  };
  Shares shares(model.flows.size());
  for (const Index demand : model.demands()) {
    shares[std::ranges::min(model.flows_of(demand), {}, cost)] = 1;
  }
  return shares;
}

Model nearest_copy_model(const Model& model) {
  ModelBuilder builder(model.graph);
  for (const Index demand : model.demands()) {
    std::map<Index, double> distances;
    double to_origin = kUnlimited;
    for (const Index flow : model.flows_of(demand)) {
      double distance = 0;
      for (const Index hop : model.flows[flow].hops()) {
        double& least =
            distances.try_emplace(model.cells[model.hops[hop].cell].node, distance).first->second;
        least = std::min(least, distance);
        distance += model.hops[hop].weight;
      }
      to_origin = std::min(to_origin, distance);
    }

    std::vector<Hop> line;
    line.reserve(distances.size());
    for (const auto& [node, distance] : distances) {
      line.push_back({.cell = node, .weight = std::min(distance, to_origin)});
    }
    std::ranges::stable_sort(line, {}, &Hop::weight);
    for (const Index at : indices_of(line)) {
      line[at].weight = (at + 1 < line.size() ? line[at + 1].weight : to_origin) - line[at].weight;
    }
    const Flow& first = model.flows[model.first_flow[demand]];
    builder.add_hops(first.item, first.source, first.rate, line);
  }
  return std::move(builder).finish();
}

JointRelaxation relax_jointly(const Model& model) {
  Prices prices = routing_prices(model);
  const double every_candidate = empty_cost(prices);
  const double scale = normalise_prices(prices);

  LinearProgram program;
  const PlacementColumns columns(model, program);
  std::vector<int> share_columns;
  for (const Index demand : model.demands()) {
    std::vector<LinearProgram::Term> sum;
    for (const Index flow : model.flows_of(demand)) {
      share_columns.push_back(program.add_column(0, 1));
      sum.push_back({share_columns.back()});
      add_relaxed_cost(program, columns, model.flows[flow], prices, share_columns.back());
    }
    program.add_row(1, sum, 1);
  }
  program.solve();

  JointRelaxation result{columns.placement(), {}, every_candidate - scale * program.cost()};
  for (const int column : share_columns) result.shares.push_back(program.value(column));
  return result;
}

}  // namespace tiernet::plan
