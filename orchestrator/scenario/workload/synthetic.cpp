#include "orchestrator/scenario/workload/synthetic.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>
#include <utility>

#include <fmt/core.h>

#include "orchestrator/scenario/settings/document.hpp"
#include "orchestrator/scenario/workload/demand.hpp"
#include "orchestrator/scenario/workload/flows.hpp"

namespace tiernet::input {
namespace {

/// A closed loop without a rate has all its requests ready at once: here, 1 ns apart.
constexpr double kUnpacedRate = 1e9;

std::uint64_t rounded_share(double share, std::uint64_t whole) {
  return static_cast<std::uint64_t>(std::llround(share * static_cast<double>(whole)));
}

bool is_unpaced(const Setting& setting) {
  return setting["concurrency"].count() > 0 && !setting["rate"].given() &&
         !setting["rates"].given() && !setting["demand"].given();
}

double draw_rate(const Setting& rate, std::size_t nodes, Random random) {
  if (rate.is_scalar()) return rate.as(parse_frequency);
  const Setting& kind = rate.one_of({"total", "uniform", "mean_gap"});
  if (kind.name == "total") return kind.as(parse_frequency) / static_cast<double>(nodes);
  if (kind.name == "uniform") {
    const auto [least, greatest] = read_range(kind, parse_frequency);
    return random.uniform(least, greatest);
  }
  const auto [least, greatest] = read_range(kind, parse_duration);
  if (least == Duration()) kind.fail("expected times above 0");
  return 1 / random.uniform(to_seconds(least), to_seconds(greatest));
}

/// Each node's part of `rate.total`, in proportion to its traffic in the topology's file.
std::map<NodeId, double> rates_by_demands(const ClassInputs& inputs) {
  const Setting& rate = inputs.setting["rate"];
  rate.forbid({"uniform", "mean_gap"}, "'by' goes with 'total'");
  const double total = rate.require("total").as(parse_frequency);
  const std::vector<NodeId> nodes = inputs.requesters();
  double sum = 0;
  for (const NodeId node : nodes) sum += inputs.nodes->traffic(node);
  if (sum == 0) rate["by"].fail("the topology's file has no demands for these nodes");
  std::map<NodeId, double> rates;
  for (const NodeId node : nodes) rates[node] = total * inputs.nodes->traffic(node) / sum;
  return rates;
}

std::map<NodeId, double> read_rates(const ClassInputs& inputs) {
  const Setting& setting = inputs.setting;
  std::map<NodeId, double> rates;
  if (setting["rate"]["by"].given()) {
    rates = rates_by_demands(inputs);
  } else if (setting["rate"].given() || !setting["rates"].given()) {
    const std::vector<NodeId> nodes = inputs.requesters();
    for (const NodeId node : nodes) {
      const Random random = inputs.random.fork("rates").fork(inputs.nodes->name(node));
      rates[node] = is_unpaced(setting) ? kUnpacedRate
                                        : draw_rate(setting.require("rate"), nodes.size(), random);
    }
  } else {
    setting.forbid({"at"}, "this needs a 'rate'; 'rates' names its own nodes");
  }
  for (const Setting& entry : setting["rates"].children) {
    for (const NodeId node : entry.blame([&] { return inputs.nodes->expand(entry.name); })) {
      rates[node] = entry.as(parse_frequency);
    }
  }
  return rates;
}

Flow flow_at(const ClassInputs& inputs, NodeId node, double rate,
             std::shared_ptr<const Menu> menu) {
  return {node, rate, inputs.random.fork("flows").fork(inputs.nodes->name(node)), std::move(menu)};
}

std::shared_ptr<const Menu> make_menu(Popularity& popularity, const ClassInputs& inputs) {
  Menu menu{.range = {inputs.objects.first, inputs.objects.count - popularity.one_timers}};
  if (!popularity.weights.empty()) {
    menu.choice = std::make_shared<const WeightedChoice>(std::move(popularity.weights));
  }
  if (popularity.ranking != "in-order") {
    menu.objects.resize(menu.range.count);
    std::iota(menu.objects.begin(), menu.objects.end(), menu.range.first);
    inputs.random.fork("ranking").shuffle(std::span(menu.objects));
  }
  return std::make_shared<const Menu>(std::move(menu));
}

void give_own_ranking(Flow& flow) {
  const std::uint64_t ranks = flow.menu->range.count;
  Random random = flow.random.fork("ranking");
  flow.offset = random.below(ranks);
  do {
    flow.stride = 1 + random.below(ranks);
  } while (std::gcd(flow.stride, ranks) != 1);
}

std::string add_popular_flows(const ClassInputs& inputs, const std::optional<MixPart>& part,
                              FlowPlan& plan) {
  const Setting of_part{.kind = Setting::Kind::scalar, .text = part ? part->kind : ""};
  Popularity popularity = read_popularity(part ? of_part : inputs.setting["popularity"], inputs);
  const auto menu = make_menu(popularity, inputs);
  plan.one_timers = {menu->range.first + menu->range.count, popularity.one_timers};
  for (const auto& [node, rate] : read_rates(inputs)) {
    if (rate == 0) continue;
    plan.flows.push_back(flow_at(inputs, node, part ? rate * (part->to - part->from) : rate, menu));
    if (popularity.ranking == "per-node") give_own_ranking(plan.flows.back());
  }
  return fmt::format("{} over {}", popularity.description,
                     count_of(inputs.objects.count, "object"));
}

std::string add_demand_flows(const ClassInputs& inputs, const std::vector<Demand>& demand,
                             FlowPlan& plan) {
  std::map<NodeId, std::pair<std::vector<ObjectId>, std::vector<double>>> by_node;
  for (const Demand& each : demand) {
    if (each.rate == 0) continue;
    by_node[each.node].first.push_back(each.object);
    by_node[each.node].second.push_back(each.rate);
  }
  for (const auto& [node, wanted] : by_node) {
    const auto& [objects, rates] = wanted;
    Menu menu{std::make_shared<const WeightedChoice>(rates),
              {0, static_cast<std::uint32_t>(objects.size())},
              objects};
    plan.flows.push_back(flow_at(inputs, node, std::accumulate(rates.begin(), rates.end(), 0.0),
                                 std::make_shared<const Menu>(std::move(menu))));
  }
  return count_of(demand.size(), "demand");
}

/// Each crowd wants the least popular objects that no earlier crowd took.
void add_crowds(const ClassInputs& inputs, FlowPlan& plan) {
  const std::vector<Flow> usual = plan.flows;
  if (usual.empty()) return;
  const Menu& ranked = *usual[0].menu;
  const bool by_rank = !inputs.setting["demand"].given();
  std::uint32_t left = by_rank ? ranked.range.count : inputs.objects.count;
  for (const Setting& flash : inputs.setting["flash"].children) {
    if (flash["factor"].number() <= 1) flash["factor"].expected("a number above 1");
    const std::uint32_t count = read_count(flash["objects"], 1, left);
    left -= count;
    Menu menu{std::make_shared<const WeightedChoice>(std::vector<double>(count, 1)), {0, count}};
    for (std::uint32_t rank = left; rank < left + count; ++rank) {
      menu.objects.push_back(by_rank ? usual[0].object_at(rank) : inputs.objects.first + rank);
    }
    const auto shared = std::make_shared<const Menu>(std::move(menu));
    const Duration from = flash.require("start").as(parse_duration);
    for (const Flow& flow : usual) {
      plan.flows.push_back({.node = flow.node,
                            .rate = flow.rate * (flash["factor"].number() - 1),
                            .random = flow.random.fork(fmt::format("crowd {}", left)),
                            .menu = shared,
                            .from = from,
                            .until = from + read_span(flash.require("duration")),
                            .is_crowd = true});
    }
  }
}

void read_dynamics(const ClassInputs& inputs, FlowPlan& plan) {
  if (const Setting& locality = inputs.setting["locality"]; locality.given()) {
    plan.repeat_share = locality.require("repeat").as(parse_share);
    plan.repeat_window = read_count(locality["last"], 1);
  }
  if (const Setting& shift = inputs.setting["shift"]; shift.given()) {
    plan.shift_period = read_span(shift.require("every"));
    const double share = shift["by"].as(parse_share);
    const std::uint32_t ranks = inputs.objects.count - plan.one_timers.count;
    plan.shift_ranks = std::max<std::uint64_t>(share > 0 ? 1 : 0, rounded_share(share, ranks));
  }
}

/// How many requests the class will make, on average. Refuses one that would never finish.
double expected_requests(const Setting& setting, const FlowPlan& plan, double share) {
  constexpr double kMostRequests = 1e10;
  if (is_unpaced(setting) && (!setting["requests"].given() || setting["duration"].given())) {
    setting.fail("a closed loop without a 'rate' needs 'requests' in place of 'duration'");
  }
  if (!setting["duration"].given() && !setting["requests"].given()) {
    setting.fail("the key 'duration' is missing; or give a count of 'requests'");
  }
  const Duration duration = setting["duration"].given() ? read_span(setting["duration"]) : kNever;
  double expected = 0;
  for (const Flow& flow : plan.flows) {
    expected += flow.rate * std::max(0.0, to_seconds(std::min(duration, flow.until) - flow.from));
  }
  if (setting["requests"].given()) {
    expected = std::min(expected, share * static_cast<double>(setting["requests"].count()));
  }
  if (expected > kMostRequests) {
    setting.fail(fmt::format("this makes about {:.1e} requests; the limit is 1e10", expected));
  }
  return expected;
}

bool is_steady(const FlowPlan& plan) {
  return plan.shift_ranks == 0 && plan.one_timers.count == 0 &&
         std::ranges::all_of(plan.flows,
                             [](const Flow& flow) { return flow.menu->choice && !flow.is_crowd; });
}

}  // namespace

std::uint64_t MixPart::of(std::uint64_t whole) const {
  return rounded_share(to, whole) - rounded_share(from, whole);
}

ObjectRange MixPart::slice(ObjectRange whole) const {
  return {whole.first + static_cast<ObjectId>(rounded_share(from, whole.count)),
          static_cast<std::uint32_t>(of(whole.count))};
}

std::vector<MixPart> read_mix(const Setting& mix) {
  std::vector<MixPart> parts;
  double total = 0;
  for (const char* kind : {"web", "p2p", "video"}) {
    const double share = mix[kind].as(parse_share);
    if (share > 0) parts.push_back({kind, total, total + share});
    total += share;
  }
  if (std::abs(total - 1) > 1e-6)
    mix.fail(fmt::format("the shares add up to {:g}%, not 100%", 100 * total));
  parts.back().to = 1;
  return parts;
}

PreparedClass prepare_synthetic(const ClassInputs& inputs, const std::optional<MixPart>& part) {
  const Setting& setting = inputs.setting;
  auto plan = std::make_shared<FlowPlan>();
  plan->start = setting["start"].as(parse_duration);
  plan->regular = setting["arrivals"].text == "regular" || is_unpaced(setting);
  PreparedClass prepared{.facts = {.start = plan->start}};
  if (setting["demand"].given()) {
    std::vector<Demand> demand = read_demand(inputs, prepared.facts.rules);
    prepared.facts.description = add_demand_flows(inputs, demand, *plan);
    prepared.facts.demand = [demand = std::move(demand)] { return demand; };
  } else {
    prepared.facts.description = add_popular_flows(inputs, part, *plan);
    prepared.facts.demand = [plan] { return demand_of(*plan); };
  }
  prepared.facts.description += " at " + count_of(plan->flows.size(), "node");
  read_dynamics(inputs, *plan);
  add_crowds(inputs, *plan);
  if (!is_steady(*plan) || is_unpaced(setting)) prepared.facts.demand = nullptr;

  // One-timers are spread over the run, and never have more than their share of the requests.
  const double expected = expected_requests(setting, *plan, part ? part->to - part->from : 1);
  plan->one_timer_share = plan->one_timers.count / std::max<double>(expected, inputs.objects.count);
  prepared.open = [plan](bool times_only) { return open_flows(plan, times_only); };
  return prepared;
}

}  // namespace tiernet::input
