// The methods of admission control that rest on linear programs. lagrangian.cpp has the other.
#include "orchestrator/plan/admission.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <utility>

#include <fmt/core.h>

#include "common/error.hpp"
#include "orchestrator/plan/relaxation.hpp"

namespace tiernet::plan {
namespace {

using Terms = std::vector<LinearProgram::Term>;

/// Maximises the utility under linear limits. Each logarithm is bounded by tangents, and more are
/// added where the solution lies, until they are tight.
class UtilityProgram {
 public:
  explicit UtilityProgram(const Model& model) : model_(model) {
    for (const Flow& flow : model.flows) {
      shares_.push_back(program_.add_column(0, 1));
      utilities_.push_back(
          program_.add_column(-kUnlimited, std::log(flow.rate + kUtilityOffset), -1));
      add_tangent(static_cast<Index>(shares_.size() - 1), flow.rate);
    }
  }

  LinearProgram& program() { return program_; }
  /// The column of the share of a flow that is admitted.
  [[nodiscard]] int share(Index flow) const { return shares_[flow]; }

  void limit_links(const std::vector<Terms>& loads, const LinkLimits& limits) {
    for (const Index link : indices_of(loads)) {
      if (!loads[link].empty()) program_.add_row(-kUnlimited, loads[link], limits[link]);
    }
  }

  /// The admitted rates.
  std::vector<double> solve() {
    constexpr int kMostRounds = 60;
    std::vector<double> rates(shares_.size());
    bool tight = false;
    for (int round = 0; round < kMostRounds && !tight; ++round) {
      program_.solve();
      tight = true;
      for (const Index flow : indices_of(rates)) {
        rates[flow] = std::clamp(program_.value(shares_[flow]), 0.0, 1.0) * model_.flows[flow].rate;
        if (program_.value(utilities_[flow]) < std::log(rates[flow] + kUtilityOffset) + 1e-8)
          continue;
        add_tangent(flow, rates[flow]);
        tight = false;
      }
    }
    return rates;
  }

  /// Tangents lie above, so this is never less than the true maximum.
  [[nodiscard]] double bound() const { return -program_.cost(); }

 private:
  void add_tangent(Index flow, double rate) {
    const double slope = 1 / (rate + kUtilityOffset);
    const Terms terms{{utilities_[flow]}, {shares_[flow], -slope * model_.flows[flow].rate}};
    program_.add_row(-kUnlimited, terms, std::log(rate + kUtilityOffset) - slope * rate);
  }

  const Model& model_;
  LinearProgram program_;
  std::vector<int> shares_;
  std::vector<int> utilities_;
};

/// The best admission if a flow loads a link with its rate times max(0, admitted share - the
/// marginals before the link), which is never more than it really does; and the utility's bound.
std::pair<Admission, double> admit_relaxed(const Model& model, const LinkLimits& limits) {
  UtilityProgram utility(model);
  LinearProgram& program = utility.program();
  const PlacementColumns columns(model, program);
  const std::vector<double> offered = offered_loads(model);
  std::vector<Terms> loads(limits.size());
  for (const Index flow : indices_of(model.flows)) {
    Terms sum{{utility.share(flow), -1}};
    for (const Index hop : model.flows[flow].hops()) {
      columns.append(hop, sum);
      const Index link = model.hops[hop].link;
      if (limits[link] >= offered[link]) continue;
      const int shortfall = program.add_column(0, kUnlimited);
      sum.push_back({shortfall});
      program.add_row(0, sum, kUnlimited);
      sum.pop_back();
      loads[link].push_back({shortfall, model.flows[flow].rate});
    }
  }
  utility.limit_links(loads, limits);
  std::vector<double> rates = utility.solve();
  return {{std::move(rates), columns.placement()}, utility.bound()};
}

Prices load_prices(const Model& model, const std::vector<double>& rates) {
  Prices prices;
  for (const Index flow : indices_of(rates)) prices.resize(model.flows[flow].end_hop, rates[flow]);
  return prices;
}

}  // namespace

double admission_utility(const std::vector<double>& rates) {
  double utility = 0;
  for (const double rate : rates) utility += std::log(rate + kUtilityOffset);
  return utility;
}

LinkLimits link_limits(const Model& model, std::optional<double> kappa) {
  constexpr double kHeadroom = 0.95;
  if (!kappa && !model.graph.has_rates()) kappa = kHeadroom;
  LinkLimits limits = offered_loads(model);
  for (const Index link : indices_of(limits)) {
    limits[link] =
        std::min(kappa.value_or(1) * limits[link], kHeadroom * model.graph.links[link].rate);
  }
  return limits;
}

Admission admit_best(const Model& model, const LinkLimits& limits, Placement placement) {
  const std::vector<double> missed = miss_chances(model, placement);
  const std::vector<double> unchecked = link_loads(model, flow_rates(model), placement);
  UtilityProgram utility(model);
  std::vector<Terms> loads(limits.size());
  for (const Index flow : indices_of(model.flows)) {
    for (const Index hop : model.flows[flow].hops()) {
      const Index link = model.hops[hop].link;
      if (missed[hop] < 1e-12 || unchecked[link] <= limits[link]) continue;
      loads[link].push_back({utility.share(flow), model.flows[flow].rate * missed[hop]});
    }
  }
  utility.limit_links(loads, limits);
  return {utility.solve(), std::move(placement)};
}

Admission admit_by_convex_relaxation(const Model& model, const LinkLimits& limits) {
  constexpr double kSandwich = 1 - 1 / std::numbers::e;
  const std::vector<double> offered = offered_loads(model);
  LinkLimits tightened = limits;
  for (const Index link : indices_of(limits)) {
    tightened[link] = offered[link] - (offered[link] - limits[link]) / kSandwich;
    if (tightened[link] >= 0) continue;
    throw InputError(fmt::format(
        "{} is infeasible for the convex relaxation: its limit of {:.4g} objects/s is less than "
        "1/e of the {:.4g} offered; use --method lagrangian",
        model.graph.describe_link(link), limits[link], offered[link]));
  }
  Placement placement = admit_relaxed(model, tightened).first.placement;
  model.project(placement);  // Room that the limits did not call for still lowers the loads.
  return admit_best(model, limits, std::move(placement));
}

Admission admit_by_continuous_greedy(const Model& model, const LinkLimits& limits, Index steps) {
  const Prices prices =
      load_prices(model, admit_best(model, limits, model.empty_placement()).rates);
  const auto gradient = [&](const Placement& at) { return gain_gradient(model, prices, at); };
  return admit_best(model, limits, continuous_greedy(model, gradient, steps).mean);
}

Admission admit_greedily(const Model& model, const LinkLimits& limits) {
  std::vector<double> room = model.graph.capacities();
  Admission admission = admit_best(model, limits, model.empty_placement());
  while (true) {
    Placement& placement = admission.placement;
    const auto gradient = gain_gradient(model, load_prices(model, admission.rates), placement);
    std::optional<Index> best;
    for (const Index cell : indices_of(placement)) {
      if (placement[cell] > 0 || model.room_for(cell) > room[model.cells[cell].node]) continue;
      if (!best || gradient[cell] > gradient[*best]) best = cell;
    }
    if (!best) return admission;
    placement[*best] = 1;
    room[model.cells[*best].node] -= model.room_for(*best);
    admission = admit_best(model, limits, std::move(placement));
  }
}

double admission_bound(const Model& model, const LinkLimits& limits) {
  return admit_relaxed(model, limits).second;
}

}  // namespace tiernet::plan
