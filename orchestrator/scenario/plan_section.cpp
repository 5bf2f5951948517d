#include "orchestrator/scenario/plan_section.hpp"

#include <algorithm>
#include <set>

#include <fmt/core.h>

#include "node/model/source_route.hpp"
#include "orchestrator/scenario/settings/document.hpp"
#include "orchestrator/scenario/text/strings.hpp"
#include "orchestrator/scenario/workload/request_rules.hpp"

namespace tiernet::input {
namespace {

ObjectId planned_object(const Catalog& catalog, std::string_view name) {
  const auto object = catalog.find_object ? catalog.find_object(name) : std::nullopt;
  if (!object) throw InputError("the catalog has no object " + in_quotes(name));
  return *object;
}

/// A list of objects, or a map from objects to their chances.
std::vector<Holding> read_holdings(const Setting& entry, const Catalog& catalog) {
  std::vector<Holding> holdings;
  std::set<ObjectId> seen;
  for (const Setting& item : entry.is_map() ? std::span(entry.children) : entry.items()) {
    const std::string& name = entry.is_map() ? item.name : item.scalar();
    const ObjectId object = item.blame([&] { return planned_object(catalog, name); });
    if (!seen.insert(object).second) item.fail(in_quotes(name) + " is listed twice");
    holdings.push_back({object, entry.is_map() ? item.as(parse_share) : 1});
  }
  return holdings;
}

/// Fills the tiers from the top, as `static` does, and counts the objects that find no room.
std::size_t count_misfits(const std::vector<Holding>& holdings, const RouterConfig& router) {
  std::vector<double> room;
  room.reserve(router.tiers.size());
  for (const TierConfig& tier : router.tiers)
    room.push_back(static_cast<double>(tier.capacity.amount));
  const auto place = [&](const Holding& holding) {
    const std::uint64_t size = router.catalog->size_of(holding.object);
    double left = holding.chance;
    for (std::size_t tier = 0; tier < room.size() && left > 1e-6; ++tier) {
      const auto cost = static_cast<double>(router.tiers[tier].capacity.cost(size));
      const double part = std::min(left, room[tier] / cost);
      // A chance can be spread over tiers, since it is in one of them at a time.
      if (holding.chance == 1 && part < 1 - 1e-6 && cost > 1) continue;
      room[tier] -= part * cost;
      left -= part;
    }
    return left <= 1e-6;
  };
  std::size_t misfits = 0;
  for (const Holding& holding : holdings) misfits += place(holding) ? 0 : 1;
  return misfits;
}

/// Whether the tiers' bytes would do if they were in one piece.
bool fits_in_total(const std::vector<Holding>& holdings, const RouterConfig& router) {
  if (router.catalog->sizes.size() == 1) return false;
  double room = 0;
  for (const TierConfig& tier : router.tiers) {
    if (tier.capacity.unit == Unit::bytes) room += static_cast<double>(tier.capacity.amount);
  }
  for (const Holding& holding : holdings)
    room -= static_cast<double>(router.catalog->size_of(holding.object));
  return room >= 0;
}

void check_placement(const Setting& placement, Scenario& scenario) {
  for (NodeId node = 0; node < scenario.placement.size(); ++node) {
    const RouterConfig& router = scenario.routers[node];
    const std::vector<Holding>& holdings = scenario.placement[node];
    const std::size_t misfits = router.cache.name == "static" ? count_misfits(holdings, router) : 0;
    if (misfits == 0) continue;
    const std::string lack =
        fmt::format("no room for {} of its {}", misfits, count_of(holdings.size(), "object"));
    if (!fits_in_total(holdings, router)) {
      (placement[router.name].given() ? placement[router.name] : placement)
          .fail(fmt::format("cache policy 'static' cannot run at node {}: it has {}", router.name,
                            lack));
    }
    scenario.warnings.push_back(
        fmt::format("Node {} has {}, because an object cannot span two tiers.", router.name, lack));
  }
}

void read_link_rates(const Setting& links, const NodeFinder& nodes, Scenario& scenario) {
  const Adjacency adjacency = adjacency_of(scenario.topology);
  for (const Setting& link : links.children) {
    const auto end = [&](std::string_view key) {
      return link.require(key).as([&](std::string_view name) { return nodes.require(name); });
    };
    const NodeId from = end("from");
    const NodeId to = end("to");
    const FaceId face = link.blame([&] { return face_between(adjacency, nodes, from, to); });
    scenario.routers[from].links[face].rate = link.require("rate").as(parse_rate);
  }
}

/// Gives each link of the rule's path the rate of its counting queue.
void assign_queue_rates(std::string_view rates, const NodeRule& entry, const Adjacency& adjacency,
                        const NodeFinder& nodes, Scenario& scenario) {
  const std::vector<std::string_view> words = split_words(rates);
  const RequestRule& rule = entry.rule;
  if (words.size() > rule.path.size())
    throw InputError("expected at most one rate for each link of the path");
  const std::uint32_t flow = flow_label(nodes.name(entry.node), rule.path);
  NodeId below = entry.node;
  for (std::size_t step = 0; step < words.size(); ++step) {
    const NodeId above = adjacency[below][rule.path[step]].node;
    const double rate = parse_number(words[step]);
    if (rate < 0) throw InputError("expected objects a second, found " + in_quotes(words[step]));
    LinkConfig& link = scenario.routers[above].links[face_between(adjacency, nodes, above, below)];
    if (rate > 0) link.queue_rates.push_back({rule.object, flow, rate});
    below = above;
  }
}

std::vector<NodeRule> read_planned_requests(const Setting& table, const NodeFinder& nodes,
                                            Scenario& scenario) {
  enum : std::uint8_t { object, node, path, share, admit, rates };
  const std::vector<Column> columns{{"object", {"object"}, true}, {"node", {"node"}},
                                    {"path", {"path"}},           {"share", {"share"}},
                                    {"admit", {"admit"}},         {"rates", {"rates"}}};
  const RuleReader reader(scenario.topology, nodes, scenario.catalog, {node, path, admit});
  const Adjacency adjacency = adjacency_of(scenario.topology);
  std::vector<NodeRule> rules;
  for (const auto rows = open_table(table, columns); rows->next();) {
    const ObjectId id =
        rows->read(object, [&](auto name) { return planned_object(scenario.catalog, name); });
    NodeRule& entry = rules.emplace_back(reader.read(*rows, id));
    entry.rule.share = rows->quantity(share, parse_share).value_or(1);
    rows->read(rates,
               [&](auto text) { assign_queue_rates(text, entry, adjacency, nodes, scenario); });
  }
  settle_rules(rules);
  return rules;
}

/// Where the plan has rules for an object, they replace the workload's.
void merge_rules(const std::vector<RequestRule>& planned, ClassConfig& config) {
  std::erase_if(config.rules, [&](const RequestRule& rule) {
    return std::ranges::binary_search(planned, rule.object, {}, &RequestRule::object);
  });
  config.rules.insert(config.rules.end(), planned.begin(), planned.end());
  std::ranges::stable_sort(config.rules, {}, &RequestRule::object);
}

}  // namespace

void read_placement(const Setting& plan, const NodeFinder& nodes, Scenario& scenario) {
  if (!plan["placement"].given()) return;
  scenario.placement.resize(scenario.routers.size());
  for (const Setting& entry : plan["placement"].children) {
    const std::vector<Holding> holdings = read_holdings(entry, scenario.catalog);
    for (const NodeId node : entry.blame([&] { return nodes.expand(entry.name); })) {
      scenario.placement[node] = holdings;
    }
  }
}

void apply_plan(const Setting& plan, const NodeFinder& nodes, Scenario& scenario) {
  check_placement(plan["placement"], scenario);
  if (plan["links"].given()) read_link_rates(plan["links"], nodes, scenario);
  if (!plan["requests"].given()) return;
  std::vector<std::vector<RequestRule>> by_node(scenario.routers.size());
  for (NodeRule& entry : read_planned_requests(plan["requests"], nodes, scenario)) {
    by_node[entry.node].push_back(std::move(entry.rule));
  }
  for (NodeId node = 0; node < by_node.size(); ++node) {
    for (ClassConfig& config : scenario.routers[node].classes) merge_rules(by_node[node], config);
  }
}

}  // namespace tiernet::input
