#include "orchestrator/backend/deployment/fault_player.hpp"

#include <set>

#include <fmt/core.h>

#include "orchestrator/backend/deployment/publications.hpp"

namespace tiernet {
namespace {

/// Whenever a router is to end or start, or routing learns of a fault.
std::set<Time> moments_of(const Scenario& scenario) {
  std::set<Time> moments;
  for (const RouterConfig& router : scenario.routers) {
    for (const Outage& outage : router.outages) moments.insert({outage.from, outage.until});
    for (const Change& change : router.changes) {
      if (change.kind == Change::Kind::rerouted) moments.insert(change.time);
    }
  }
  moments.erase(kNever);
  return moments;
}

std::vector<FaceId> links_lost(const RouterConfig& router, Time time) {
  std::set<FaceId> lost;
  for (const Change& change : router.changes) {
    if (change.time > time) break;
    if (change.kind == Change::Kind::neighbour_lost) lost.insert(change.target);
    if (change.kind == Change::Kind::neighbour_back) lost.erase(change.target);
  }
  return {lost.begin(), lost.end()};
}

void follow_outages(RouterGroup& group, NodeId node, Time time, Publications& publications) {
  for (const Outage* outage = group.outage(node); outage != nullptr && outage->from <= time;
       outage = group.outage(node)) {
    if (!group.is_down(node)) group.begin_outage(node);
    if (outage->until > time) return;
    group.end_outage(node);
    publications.restore(node);
  }
}

}  // namespace

void play_faults(RouterGroup& group, NetworkRecord& record, const DeployContext& context) {
  // The rest of the network stays up, whatever becomes of one router.
  const auto attempt = [&](Time moment, const std::function<void()>& step) {
    try {
      step();
    } catch (const std::runtime_error& error) {
      if (context.options.interrupted()) throw;
      context.settings.tell("warning",
                            fmt::format("faults at {}: {}", format_duration(moment), error.what()));
    }
  };
  Publications publications(context.options.folder, context.options.interrupted);
  for (const Time moment : moments_of(context.scenario)) {
    poll_until([&] { return group.now() >= moment; }, Duration::max(), context.options.interrupted);
    for (NodeId node = 0; node < group.size(); ++node) {
      attempt(moment, [&] { follow_outages(group, node, moment, publications); });
      record.routers[node].down = group.is_down(node);
      record.routers[node].lost = links_lost(context.scenario.routers[node], moment);
    }
    attempt(moment, [&] {
      record.write(context.options.folder);
      publications.reroute();
    });
  }
}

}  // namespace tiernet
