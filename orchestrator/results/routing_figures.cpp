#include "orchestrator/results/routing_figures.hpp"

#include <algorithm>
#include <cmath>
#include <stdexcept>

#include "orchestrator/results/totals.hpp"

namespace tiernet {
namespace {

double weight_carried(const Scenario& scenario, const RunOutcome& outcome, Purpose purpose) {
  double total = 0;
  for (std::size_t node = 0; node < outcome.nodes.size(); ++node) {
    const std::vector<LinkCounters>& links = outcome.nodes[node].ledger(purpose).links;
    for (std::size_t face = 0; face < links.size(); ++face) {
      total += static_cast<double>(links[face].objects) * scenario.routers[node].links[face].weight;
    }
  }
  return total;
}

/// The time over which requests were made after the latest warm-up. Queues that drain afterwards do
/// not thin the rates; but a closed loop makes requests until the end.
double request_seconds(const Scenario& scenario, const RunOutcome& outcome) {
  const bool closed =
      !scenario.routers.empty() &&
      std::ranges::any_of(scenario.routers.front().classes,
                          [](const ClassConfig& each) { return each.concurrency > 0; });
  const Time start = end_of_warmup(scenario, outcome);
  const Time end = closed || scenario.last_request <= start
                       ? outcome.duration
                       : std::min(outcome.duration, scenario.last_request);
  return to_seconds(end - start);
}

}  // namespace

RoutingFigures::RoutingFigures(const Scenario& scenario, const RunOutcome& outcome) {
  const double seconds = request_seconds(scenario, outcome);
  double carried = weight_carried(scenario, outcome, Purpose::measured);
  double uncached = 0;
  for (const NodeReport& node : outcome.nodes) {
    carried = std::max(carried - node.early_cost, 0.0);
    uncached += node.uncached_cost;
  }
  routing_cost = ratio_of(carried, seconds);
  // The two sums are rounded differently, which must not pass for a gain.
  if (std::abs(uncached - carried) > 1e-9 * uncached)
    caching_gain = ratio_of(uncached - carried, seconds);
  update_cost =
      ratio_of(weight_carried(scenario, outcome, Purpose::control), to_seconds(outcome.duration));

  if (!scenario.wants_bound) return;
  if (outcome.failure || seconds <= 0) {
    why_no_bound = outcome.failure ? "the run ended early" : "no time was measured";
    return;
  }
  try {
    bound = plan::bound_for_run(scenario, uncached / seconds);
  } catch (const std::runtime_error& error) {
    why_no_bound = error.what();
  }
}

}  // namespace tiernet
