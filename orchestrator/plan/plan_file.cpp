#include "orchestrator/plan/plan_file.hpp"

#include <algorithm>
#include <map>

#include <fmt/core.h>

#include "orchestrator/scenario/settings/yaml.hpp"
#include "orchestrator/scenario/topology/paths.hpp"

namespace tiernet::plan {
namespace {

using input::Setting;

Setting text_value(std::string text) { return {Setting::Kind::scalar, std::move(text)}; }
Setting number_value(double number) { return text_value(fmt::format("{:.10g}", number)); }
Setting new_list() { return {Setting::Kind::list}; }
Setting new_map() { return {Setting::Kind::map}; }

/// For a key that the map does not have yet.
void add_key(Setting& map, std::string key, Setting value) {
  value.name = std::move(key);
  map.children.push_back(std::move(value));
}

void remove_key(Setting& map, std::string_view key) {
  std::erase_if(map.children, [&](const Setting& child) { return child.name == key; });
}

void set_key(Setting& map, const std::string& key, Setting value) {
  value.name = key;
  map.child(key) = std::move(value);
}

Setting& section_of(Setting& map, std::string_view key) {
  Setting& section = map.child(key);
  section.kind = Setting::Kind::map;
  return section;
}

Setting placement_section(const Plan& plan) {
  const Catalog& catalog = plan.scenario.catalog;
  const auto by_node = holdings_of(plan);
  Setting section = new_map();
  for (const NodeId node : indices_of(by_node)) {
    if (by_node[node].empty()) continue;
    const bool whole =
        std::ranges::count(by_node[node], 1.0, &Holding::chance) == std::ssize(by_node[node]);
    Setting entry = whole ? new_list() : new_map();
    for (const auto [object, chance] : by_node[node]) {
      if (whole) {
        entry.children.push_back(text_value(catalog.object_name(object)));
      } else {
        add_key(entry, catalog.object_name(object), number_value(chance));
      }
    }
    add_key(section, plan.model.graph.nodes[node].name, std::move(entry));
  }
  return section;
}

/// Writes the rows of `plan.requests`: one for each wish.
class RequestRows {
 public:
  explicit RequestRows(const Plan& plan)
      : plan_(plan), adjacency_(input::adjacency_of(plan.scenario.topology)) {
    for (const Wish& wish : plan.wishes) pair_rates_[{wish.node, wish.object}] += wish.rate;
  }

  [[nodiscard]] Setting row(const Wish& wish) const {
    const Solution& solution = plan_.solution;
    const std::optional<Index> flow = chosen_flow(wish);
    Setting row = new_map();
    add_key(row, "object", text_value(plan_.scenario.catalog.object_name(wish.object)));
    // A counting queue is known by its path.
    if (flow && plan_.goal != Goal::admission) {
      add_key(row, "path", path_value(plan_.model.path_of(plan_.model.flows[*flow])));
    } else if (!wish.path.empty()) {
      add_key(row, "path", path_value(own_path(wish)));
    } else {
      add_key(row, "node", text_value(plan_.model.graph.nodes[wish.node].name));
    }
    const double share = wish.rate / pair_rates_.at({wish.node, wish.object});
    if (share < 1) add_key(row, "share", number_value(share));
    const double admit = wish.admitted_rate / wish.rate *
                         (flow && !solution.admitted.empty() ? solution.admitted[*flow] : 1);
    if (admit < 1 - 1e-9) add_key(row, "admit", number_value(admit));
    if (flow && !solution.service_rates.empty()) add_key(row, "rates", rates_value(*flow));
    return row;
  }

 private:
  [[nodiscard]] std::optional<Index> chosen_flow(const Wish& wish) const {
    if (!wish.demand) return std::nullopt;
    const Indices flows = plan_.model.flows_of(*wish.demand);
    const Shares& shares = plan_.solution.shares;
    if (shares.empty()) return flows.front();
    return std::ranges::max(flows, {}, [&](Index flow) { return shares[flow]; });
  }

  [[nodiscard]] std::vector<NodeId> own_path(const Wish& wish) const {
    std::vector<NodeId> nodes{wish.node};
    for (const FaceId face : wish.path) nodes.push_back(adjacency_[nodes.back()][face].node);
    return nodes;
  }

  [[nodiscard]] Setting path_value(const std::vector<NodeId>& nodes) const {
    Setting path = new_list();
    for (const NodeId node : nodes)
      path.children.push_back(text_value(plan_.model.graph.nodes[node].name));
    return path;
  }

  [[nodiscard]] Setting rates_value(Index flow) const {
    Setting rates = new_list();
    for (const Index hop : plan_.model.flows[flow].hops()) {
      const double rate = plan_.solution.service_rates[hop];
      rates.children.push_back(number_value(rate == kUnlimited ? 0 : rate));
    }
    return rates;
  }

  const Plan& plan_;
  input::Adjacency adjacency_;
  std::map<std::pair<NodeId, ObjectId>, double> pair_rates_;
};

Setting links_section(const Graph& graph) {
  Setting section = new_list();
  for (const Graph::Link& link : graph.links) {
    Setting& row = section.children.emplace_back(new_map());
    add_key(row, "from", text_value(graph.nodes[link.from].name));
    add_key(row, "to", text_value(graph.nodes[link.to].name));
    add_key(row, "rate", text_value(fmt::format("{:.10g} objects/s", link.rate)));
  }
  return section;
}

Setting plan_section(const Plan& plan) {
  Setting section = new_map();
  add_key(section, "format", text_value("1"));
  for (const auto& [name, value] : plan.made_with) {
    add_key(section_of(section, "made_with"), name, text_value(value));
  }
  for (const auto& [name, value] : figures_of(plan.solution)) {
    add_key(section_of(section, "expected"), name, number_value(value));
  }
  add_key(section, "placement", placement_section(plan));
  if (plan.goal == Goal::routing || plan.goal == Goal::counting || plan.goal == Goal::admission) {
    const RequestRows rows(plan);
    Setting requests = new_list();
    for (const Wish& wish : plan.wishes) requests.children.push_back(rows.row(wish));
    add_key(section, "requests", std::move(requests));
  }
  if (plan.sets_link_rates) add_key(section, "links", links_section(plan.model.graph));
  return section;
}

/// Makes the routers and links what the plan's model takes them to be.
void follow_plan(Goal goal, Setting& root) {
  const bool counts_every_request =
      goal == Goal::kelly || goal == Goal::counting || goal == Goal::admission;
  const auto remove_choices = [&](Setting& layer) {
    for (const char* key : {"cache", "placement", "forwarding"}) remove_key(layer, key);
    if (counts_every_request) remove_key(layer, "aggregate");
  };
  Setting& routers = section_of(root, "routers");
  remove_choices(routers);
  if (routers["overrides"].given())
    std::ranges::for_each(routers.child("overrides").children, remove_choices);
  add_key(routers, "cache", text_value("static"));
  if (counts_every_request) add_key(routers, "aggregate", text_value("false"));
  if (goal == Goal::kelly || goal == Goal::counting) {
    set_key(section_of(section_of(root, "topology"), "link"), "service",
            text_value(goal == Goal::kelly ? "exponential" : "counting"));
  }
}

}  // namespace

std::vector<std::pair<std::string, double>> figures_of(const Solution& solution) {
  std::vector<std::pair<std::string, double>> figures{{"value", solution.value}};
  if (solution.upper_bound) figures.emplace_back("upper_bound", *solution.upper_bound);
  figures.emplace_back("routing_cost", solution.routing_cost);
  figures.emplace_back("caching_gain", solution.caching_gain);
  if (solution.queue_cost) figures.emplace_back("queue_cost", *solution.queue_cost);
  return figures;
}

std::vector<std::vector<Holding>> holdings_of(const Plan& plan) {
  constexpr double kNegligible = 1e-9;
  const Model& model = plan.model;
  const Placement& placement = plan.solution.placement;
  const std::vector<double> missed = miss_chances(model, placement);
  std::vector<std::pair<double, Index>> by_hits;
  for (const Index cell : indices_of(placement)) {
    if (placement[cell] < kNegligible) continue;
    double arriving = 0;
    for (const auto [flow, hop] : model.uses_of(cell)) {
      arriving +=
          model.flows[flow].rate * (hop == model.flows[flow].first_hop ? 1 : missed[hop - 1]);
    }
    by_hits.emplace_back(-arriving, cell);
  }
  std::ranges::sort(by_hits);

  std::vector<std::vector<Holding>> holdings;
  if (plan.keeps_placement) holdings = plan.scenario.placement;
  holdings.resize(model.graph.nodes.size());
  for (const auto& [hits, cell] : by_hits) {
    holdings[model.cells[cell].node].push_back(
        {model.cells[cell].item, placement[cell] > 1 - kNegligible ? 1 : placement[cell]});
  }
  return holdings;
}

std::string to_yaml(const Plan& plan) {
  Setting root = input::parse_yaml(plan.scenario.resolved_yaml,
                                   {std::make_shared<const std::string>("the scenario")}, true);
  follow_plan(plan.goal, root);
  set_key(root, "plan", plan_section(plan));
  return "# A plan, which is also a scenario: `tiernet run` carries it out.\n" +
         input::to_yaml(root) + "\n";
}

}  // namespace tiernet::plan
