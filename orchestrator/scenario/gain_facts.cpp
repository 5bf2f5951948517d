#include "orchestrator/scenario/gain_facts.hpp"

#include <algorithm>
#include <set>

#include <fmt/core.h>

#include "common/error.hpp"
#include "node/policy/registry.hpp"
#include "orchestrator/scenario/text/strings.hpp"
#include "orchestrator/scenario/topology/candidate_paths.hpp"

namespace tiernet::input {
namespace {

void require_probes_everywhere(const Scenario& scenario, PolicyKind kind,
                               PolicyChoice RouterConfig::* choice) {
  const auto name = [choice](const RouterConfig& router) { return (router.*choice).name; };
  const auto prober = std::ranges::find_if(scenario.routers, [&](const RouterConfig& router) {
    return std::ranges::count(Registry::global().find(kind, name(router)).declaration.facts,
                              gain::kProbeOrderFact) > 0;
  });
  if (prober == scenario.routers.end()) return;
  for (const RouterConfig& router : scenario.routers) {
    if (name(router) == name(*prober)) continue;
    throw InputError(fmt::format(
        "the {} policy '{}' sends probes that every node must pass on, but node {} runs '{}'{}",
        to_string(kind), name(*prober), in_quotes(router.name), name(router),
        kind == PolicyKind::cache ? "; to keep a node from caching, give it 'tiers: []'" : ""));
  }
}

}  // namespace

std::vector<std::vector<double>> candidate_paths_fact(const Scenario& scenario) {
  std::vector<std::set<OriginId>> wanted(scenario.routers.size());
  for (const auto requests = scenario.open_requests(); const auto next = requests->next();) {
    wanted[next->node].insert(origin_of(next->request.object));
  }
  CandidatePaths candidates(scenario);
  std::vector<std::vector<double>> fact(wanted.size());
  for (NodeId node = 0; node < wanted.size(); ++node) {
    const auto limits = candidate_limits(scenario.routers[node]).value_or(gain::CandidateLimits{});
    for (const OriginId origin : wanted[node]) {
      for (const FacePath& path : candidates.find(node, origin, limits)) {
        fact[node].push_back(origin);
        fact[node].push_back(static_cast<double>(path.size()));
        fact[node].insert(fact[node].end(), path.begin(), path.end());
      }
    }
  }
  return fact;
}

std::vector<std::vector<double>> probe_order_fact(const Scenario& scenario) {
  require_probes_everywhere(scenario, PolicyKind::cache, &RouterConfig::cache);
  require_probes_everywhere(scenario, PolicyKind::forwarding, &RouterConfig::forwarding);
  std::vector<std::vector<double>> fact(scenario.routers.size());
  for (NodeId node = 0; node < fact.size(); ++node) fact[node].push_back(node);
  return fact;
}

std::vector<std::vector<double>> placement_fact(const Scenario& scenario) {
  if (scenario.placement.empty()) {
    throw InputError(
        "the cache policy 'static' needs plan.placement, such as {NODE: [OBJECT, ...]}; "
        "`tiernet plan` writes one");
  }
  std::vector<std::vector<double>> fact(scenario.placement.size());
  for (NodeId node = 0; node < fact.size(); ++node) {
    for (const auto [object, chance] : scenario.placement[node]) {
      fact[node].push_back(static_cast<double>(scenario.catalog.key(object)));
      fact[node].push_back(chance);
    }
  }
  return fact;
}

}  // namespace tiernet::input
