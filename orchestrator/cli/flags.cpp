#include "orchestrator/cli/flags.hpp"

#include <utility>

#include <fmt/core.h>

#include "common/error.hpp"
#include "orchestrator/results/files.hpp"

namespace tiernet {

std::vector<CommandOption> ScenarioFlags::options() {
  return {{"SCENARIO", "", "The scenario's YAML file", &file},
          {"--set", "KEY=VALUE", "Change the scenario: a dotted path and a YAML value", &settings}};
}

std::vector<Override> ScenarioFlags::overrides() const {
  std::vector<Override> overrides;
  overrides.reserve(settings.size());
  for (const std::string& setting : settings) {
    overrides.push_back(split_setting("--set", setting, "routers.cache=lru"));
  }
  return overrides;
}

Scenario ScenarioFlags::load() const { return load_scenario(file, overrides()); }

std::vector<CommandOption> RunFlags::options() {
  std::vector<CommandOption> all = scenario.options();
  for (CommandOption& option : backend.options()) all.push_back(std::move(option));
  all.push_back({"--out", "DIR", "The results folder (default: one in results/)", &out});
  all.push_back({"--force", "", "Replace the results that are already in that folder", &force});
  return all;
}

void clear_for_results(const std::filesystem::path& folder, bool force) {
  if (!is_vacant(folder)) {
    if (!holds_run(folder)) {
      throw InputError(folder.string(), 0,
                       "already exists, and is not an empty folder; choose another --out");
    }
    if (!force) {
      throw InputError(folder.string(), 0,
                       "already holds results; choose another --out, or replace them with --force");
    }
    remove_run(folder);
  }
  make_results_folder(folder);
}

Override split_setting(std::string_view flag, const std::string& setting,
                       std::string_view example) {
  const std::size_t equals = setting.find('=');
  if (equals == std::string::npos || equals == 0) {
    throw InputError(fmt::format("{0} {1}: expected a key, '=' and a value, as in {0} {2}", flag,
                                 setting, example));
  }
  return {setting.substr(0, equals), setting.substr(equals + 1)};
}

}  // namespace tiernet
