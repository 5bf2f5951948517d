#include <algorithm>
#include <map>
#include <utility>

#include <fmt/format.h>

#include "orchestrator/cli/flags.hpp"
#include "orchestrator/cli/terminal.hpp"
#include "orchestrator/results/json.hpp"
#include "orchestrator/scenario/profile.hpp"
#include "orchestrator/scenario/text/strings.hpp"

namespace tiernet {
namespace {

ResultsJson checked_link(const Topology& topology, const TopologyLink& link) {
  ResultsJson json{{"from", topology.nodes[link.from].name},
                   {"to", topology.nodes[link.to].name},
                   {"delay_s", to_seconds(link.settings.delay)},
                   {"loss", link.settings.loss},
                   {"weight", link.settings.weight}};
  if (const auto& rate = link.settings.rate) {
    json[rate->unit == Unit::bytes ? "bytes_per_s" : "objects_per_s"] = rate->per_second;
  }
  return json;
}

ResultsJson checked_class(const WorkloadClass& each) {
  ResultsJson json{{"name", each.name},
                   {"description", each.description},
                   {"requests", each.requests},
                   {"writes", each.writes},
                   {"deletes", each.deletes},
                   {"warmup_requests", each.warmup_requests},
                   {"start_s", to_seconds(each.start)},
                   {"end_s", to_seconds(each.end)}};
  if (each.logged_bytes) json["logged_bytes"] = *each.logged_bytes;
  if (!each.first_rows.empty()) json["first_rows"] = each.first_rows;
  return json;
}

std::uint64_t sum_over_classes(const Scenario& scenario, std::uint64_t WorkloadClass::* count) {
  std::uint64_t sum = 0;
  for (const WorkloadClass& each : scenario.classes) sum += each.*count;
  return sum;
}

ResultsJson checked_scenario(const Scenario& scenario, const WorkloadProfile& profile) {
  const Topology& topology = scenario.topology;
  ResultsJson json{{"format", 1},
                   {"nodes", topology.nodes.size()},
                   {"links", topology.links.size()},
                   {"objects", scenario.catalog.config->objects - scenario.catalog.later_slices},
                   {"requests", scenario.request_count},
                   {"writes", sum_over_classes(scenario, &WorkloadClass::writes)},
                   {"deletes", sum_over_classes(scenario, &WorkloadClass::deletes)},
                   {"measured_requests", profile.measured_requests},
                   {"requested_bytes", profile.requested_bytes},
                   {"distinct_objects", profile.distinct_objects},
                   {"objects_requested_once", profile.objects_requested_once},
                   {"working_set_bytes", profile.working_set_bytes},
                   {"repeat_share", profile.repeat_share},
                   {"notes", scenario.notes},
                   {"warnings", scenario.warnings}};
  for (const char* list : {"classes", "tiers", "node_list", "link_list"})
    json[list] = ResultsJson::array();
  for (const WorkloadClass& each : scenario.classes) json["classes"].push_back(checked_class(each));
  for (const TierProfile& tier : profile.tiers) {
    json["tiers"].push_back({{"name", tier.name},
                             {"routers", tier.routers},
                             {"share_of_working_set", tier.total_share}});
  }
  for (const TopologyNode& node : topology.nodes) {
    json["node_list"].push_back({{"name", node.name}, {"role", to_string(node.role)}});
  }
  for (const TopologyLink& link : topology.links)
    json["link_list"].push_back(checked_link(topology, link));
  return json;
}

std::string whole_count(std::uint64_t count) { return format_count(static_cast<double>(count)); }

/// "27 (4, 6, 10, ...)" for each role.
void add_role_rows(const Topology& topology, TextRows& rows) {
  constexpr std::size_t kMostNamed = 6;
  std::map<Role, std::vector<std::string>> by_role;
  for (const TopologyNode& node : topology.nodes) by_role[node.role].push_back(node.name);
  for (auto& [role, names] : by_role) {
    const std::size_t count = names.size();
    if (count > kMostNamed) {
      names.resize(kMostNamed);
      names.back() = "...";
    }
    rows.push_back({fmt::format("  {}s", to_string(role)),
                    fmt::format("{} ({})", whole_count(count), fmt::join(names, ", "))});
  }
}

std::string describe_links(const std::vector<TopologyLink>& links) {
  if (links.empty()) return "0";
  const auto [least, most] =
      std::ranges::minmax(links, {}, [](const auto& link) { return link.settings.delay; });
  const auto shaped =
      std::ranges::count_if(links, [](const auto& link) { return link.settings.rate.has_value(); });
  return fmt::format(
      "{}, {} with a rate, delay {}{}", whole_count(links.size()),
      shaped == 0 ? "none" : whole_count(shaped), format_duration(least.settings.delay),
      least.settings.delay == most.settings.delay ? ""
                                                  : " to " + format_duration(most.settings.delay));
}

void add_workload_rows(const Scenario& scenario, const WorkloadProfile& profile, TextRows& rows) {
  rows.push_back(
      {"requests", fmt::format("{} in {}, {} of them measured", whole_count(scenario.request_count),
                               format_duration(scenario.last_request),
                               whole_count(profile.measured_requests))});
  for (const WorkloadClass& each : scenario.classes) {
    rows.push_back({"  " + each.name,
                    fmt::format("{} from {}", whole_count(each.requests), each.description)});
    for (const std::string& row : each.first_rows) rows.push_back({"", "  " + row});
  }
  if (scenario.operation_count > scenario.request_count) {
    rows.push_back(
        {"writes",
         fmt::format(
             "{}, and {}", whole_count(sum_over_classes(scenario, &WorkloadClass::writes)),
             input::count_of(sum_over_classes(scenario, &WorkloadClass::deletes), "delete"))});
  }
  if (profile.distinct_objects == 0) return;
  rows.push_back(
      {"working set", fmt::format("{} distinct objects, {}; {} requested only once",
                                  whole_count(profile.distinct_objects),
                                  format_size(static_cast<double>(profile.working_set_bytes)),
                                  whole_count(profile.objects_requested_once))});
  for (const TierProfile& tier : profile.tiers) {
    rows.push_back({"  " + tier.name, fmt::format("holds {} of it at a router, {} in all",
                                                  format_percent(tier.total_share /
                                                                 static_cast<double>(tier.routers)),
                                                  format_percent(tier.total_share))});
  }
  rows.push_back({"repeats", format_percent(profile.repeat_share) +
                                 " of measured requests are for an object requested before"});
}

TextRows describe_scenario(const Scenario& scenario, const WorkloadProfile& profile) {
  const CatalogConfig& catalog = *scenario.catalog.config;
  const RouterConfig& router = scenario.routers[0];
  TextRows rows{{"nodes", whole_count(scenario.topology.nodes.size())}};
  add_role_rows(scenario.topology, rows);
  rows.push_back({"links", describe_links(scenario.topology.links)});
  const std::uint64_t slices = scenario.catalog.later_slices;
  const std::string objects =
      slices == 0 ? whole_count(catalog.objects)
                  : fmt::format("{}, in {} slices", whole_count(catalog.objects - slices),
                                whole_count(catalog.objects));
  rows.push_back({"objects", fmt::format("{} of {}{}", objects, format_size(catalog.mean_size),
                                         catalog.sizes.size() > 1 ? " on average" : "")});
  add_workload_rows(scenario, profile, rows);
  const bool alike = std::ranges::all_of(scenario.routers, [&](const RouterConfig& other) {
    return other.cache.name == router.cache.name && other.placement.name == router.placement.name &&
           other.forwarding.name == router.forwarding.name;
  });
  rows.push_back(
      {"policies", alike ? fmt::format("cache {}, placement {}, forwarding {}", router.cache.name,
                                       router.placement.name, router.forwarding.name)
                         : "differ by node"});
  return rows;
}

class CheckCommand final : public Command {
 public:
  CommandUsage usage() override {
    std::vector<CommandOption> options = flags_.options();
    options.push_back({"--json", "", "Print JSON for a script to read", &json_});
    return {"check",
            "Validate and describe a scenario without running it",
            std::move(options),
            {"tiernet check scenario.yaml", "tiernet check scenario.yaml --json"}};
  }

  int execute() override {
    Scenario scenario = flags_.load({.require_workload = false});
    const WorkloadProfile profile = [&] {
      ProgressBar bar;
      return profile_workload(scenario, std::bind_front(&ProgressBar::show_step, &bar));
    }();
    scenario.warnings.insert(scenario.warnings.end(), profile.warnings.begin(),
                             profile.warnings.end());
    if (json_) {
      fmt::print("{}\n", to_text(checked_scenario(scenario, profile)));
      return kExitDone;
    }
    fmt::print("{} is valid\n{}", printable(flags_.file),
               format_columns(describe_scenario(scenario, profile), 2));
    print_messages("note", scenario.notes);
    print_messages("warning", scenario.warnings);
    return kExitDone;
  }

 private:
  ScenarioFlags flags_;
  bool json_ = false;
};

}  // namespace

std::unique_ptr<Command> make_check_command() { return std::make_unique<CheckCommand>(); }

}  // namespace tiernet
