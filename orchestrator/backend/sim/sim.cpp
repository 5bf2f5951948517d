#include "orchestrator/backend/sim/sim.hpp"

#include <algorithm>

#include "orchestrator/backend/sim/virtual_network.hpp"

namespace tiernet {
namespace {

/// Plays the workload to its end. False if it was interrupted.
bool play_workload(const Scenario& scenario, const RunOptions& options, VirtualNetwork& network) {
  constexpr std::uint64_t kEventsBetweenChecks = 1 << 16;
  constexpr std::uint64_t kRequestsBetweenChecks = 1 << 10;
  std::uint64_t submitted = 0;
  const auto may_go_on = [&] {
    options.on_progress({network.now(), submitted - network.open_requests()});
    return !options.interrupted();
  };

  const auto requests = scenario.open_requests();
  while (const auto next = requests->next()) {
    // All that happens up to this instant comes first, so that where nothing takes time, requests
    // of one instant still run one after another.
    while (!network.run_until(next->request.time, kEventsBetweenChecks)) {
      if (!may_go_on()) return false;
    }
    network.submit(next->node, next->request);
    if (++submitted % kRequestsBetweenChecks == 0 && !may_go_on()) return false;
  }
  while (!network.drain(kEventsBetweenChecks)) {
    if (!may_go_on()) return false;
  }
  options.on_progress({network.now(), submitted});
  return true;
}

}  // namespace

RunOutcome run_sim(const Scenario& scenario, const RunOptions& options) {
  VirtualNetwork network(scenario.routers);
  RunOutcome outcome;
  if (!play_workload(scenario, options, network)) outcome.failure = "interrupted";
  for (NodeId node = 0; node < scenario.routers.size(); ++node) {
    outcome.nodes.push_back(network.router(node).report(network.now()));
    outcome.duration = std::max(outcome.duration, outcome.nodes.back().last_finish);
  }
  outcome.nodes.front().timeline += network.timeline();
  return outcome;
}

}  // namespace tiernet
