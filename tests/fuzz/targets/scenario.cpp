// The input is a scenario. What follows a line of "===" is the file `table` beside it.
#include <algorithm>

#include "node/policy/registry.hpp"
#include "orchestrator/scenario/settings/document.hpp"
#include "orchestrator/scenario/settings/keys.hpp"
#include "orchestrator/scenario/text/strings.hpp"
#include "tests/fuzz/targets/reading.hpp"
#include "tests/fuzz/targets/scratch.hpp"
#include "tests/fuzz/targets/target.hpp"

namespace tiernet::fuzz {
namespace {

using input::Setting;

/// A few bytes can fairly ask for minutes of work. Counts that no scenario may have still get in.
bool asks_too_much(const Setting& setting) {
  constexpr double kNeverAllowed = 0x1p32;
  static const std::map<std::string, double> most{
      {"objects", 2000}, {"pairs", 500},    {"last", 10'000},  {"nodes", 120},
      {"side", 10},      {"dimension", 7},  {"depth", 4},      {"fanout", 3},
      {"mans", 4},       {"wan_nodes", 30}, {"man_nodes", 14}, {"paths", 30}};
  const auto limit = most.find(setting.name);
  const double value = limit == most.end() ? 0 : input::to_number(setting.text).value_or(0);
  return (value > 0 && value > limit->second && value < kNeverAllowed) ||
         std::ranges::any_of(setting.children, asks_too_much);
}

/// Paths are absolute by now. Another file could be a device, or change from one run to the next.
bool names_another_file(const Setting& setting) {
  return (setting.text.starts_with('/') && setting.name != "path" &&
          setting.text != scratch_folder() / "table") ||
         std::ranges::any_of(setting.children, names_another_file);
}

std::vector<Override> limits_on_requests(const Setting& workload, const std::string& file) {
  constexpr std::uint64_t kMostRequests = 200;
  std::vector<Override> overrides;
  for (const Setting& one : workload.children) {
    if (one["requests"].given() && one["requests"].count() <= kMostRequests) continue;
    overrides.push_back(
        {"workload." + std::to_string(&one - workload.children.data()) + ".requests",
         std::to_string(kMostRequests), file, 1});
  }
  return overrides;
}

bool run_scenario(Bytes bytes) {
  constexpr std::string_view kDivider = "\n===\n";
  const std::string_view text = text_of(bytes);
  const std::size_t divider = text.find(kDivider);
  const std::filesystem::path file = scratch_folder() / "scenario.yaml";
  write_file(file, text.substr(0, divider));
  write_file(scratch_folder() / "table",
             divider == std::string_view::npos ? "" : text.substr(divider + kDivider.size()));
  std::vector<Override> overrides;
  Setting root;
  try {
    const std::vector<Variant> variants = read_outline(file).variants;
    if (!variants.empty()) overrides = variants.front().overrides;
    root = input::read_document(file, overrides);
  } catch (const InputError&) {
    return false;
  }
  // A plugin is code, which runs with the user's rights.
  if (root["plugins"].given() || names_another_file(root) || asks_too_much(root)) return false;
  std::ranges::copy(limits_on_requests(root["workload"], file), std::back_inserter(overrides));
  const auto loaded = load_checked(file, overrides);
  if (!loaded) return false;
  write_file(file, loaded->resolved_yaml);
  const auto again = load_checked(file);
  expect(again && again->hash_of_requests == loaded->hash_of_requests,
         "the resolved scenario gives the same requests");
  return true;
}

void add_key_words(const input::Key& key, std::vector<std::string>& words) {
  for (const input::Key& inner : key.keys) {
    words.push_back(inner.name + ": " + inner.default_value);
    std::ranges::copy(inner.choices, std::back_inserter(words));
    add_key_words(inner, words);
  }
}

std::vector<std::string> scenario_words() {
  std::vector<std::string> words =
      text_words("{ } [ ] &x *x <<: null ~ !!str | --- table all leaves root routers DWPD");
  add_key_words(input::scenario_keys(), words);
  const auto add = [&](const auto& offer) {
    words.push_back(offer.name);
    for (const Parameter& one : offer.parameters) {
      words.push_back(", " + one.name + ": " + one.default_value);
    }
  };
  for (const Registry::Entry& entry : Registry::global().entries()) add(entry.declaration);
  std::ranges::for_each(list_topologies(), add);
  return words;
}

std::vector<std::string> scenario_seeds() {
  std::vector<std::string> seeds = seed_files("tests/fuzz/seeds/scenario");
  add_other_forms(seeds);
  for (const char* generator :
       {"cycle, nodes: 4", "grid-2d, side: 2", "hypercube, dimension: 2", "expander, side: 3",
        "erdos-renyi, nodes: 6, probability: 0.5", "regular, nodes: 6, degree: 3",
        "watts-strogatz, nodes: 7, degree: 2, rewiring: 0.5", "small-world, side: 3, exponent: 2",
        "barabasi-albert, nodes: 6, degree: 2",
        "tiers, wan_nodes: 3, mans: 2, man_nodes: 2, links: 8, wan_delay: 1s"}) {
    seeds.push_back(std::string("topology: {generate: {name: ") + generator + "}}");
  }
  return seeds;
}

}  // namespace

Target scenario_target() {
  return {"scenario", run_scenario, scenario_seeds, scenario_words, 3000, true};
}

}  // namespace tiernet::fuzz
