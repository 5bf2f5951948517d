#pragma once

#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <string>
#include <vector>

#include <gmock/gmock.h>

#include "common/error.hpp"
#include "orchestrator/scenario/scenario.hpp"

namespace tiernet {

using namespace std::chrono_literals;
using testing::ElementsAre;
using testing::HasSubstr;

/// Loads scenarios from a folder of its own.
class ScenarioFolder : public testing::Test {
 protected:
  static constexpr const char* kSmall = R"(version: 1
topology: {builtin: abilene}
catalog: {objects: 100, size: 64KiB}
workload:
  - {popularity: {zipf: 0.75}, rate: 10/s, duration: 3s}
routers:
  cache: lru
  tiers:
    - {name: dram, medium: memory, capacity: 1MiB}
    - {name: ssd, medium: file, capacity: 10MiB}
)";

  ScenarioFolder() {
    std::string pattern = testing::TempDir() + "scenario-XXXXXX";
    folder_ = mkdtemp(pattern.data());
  }
  ~ScenarioFolder() override { std::filesystem::remove_all(folder_); }

  std::filesystem::path write(const std::string& name, const std::string& bytes) {
    std::filesystem::create_directories((folder_ / name).parent_path());
    std::ofstream(folder_ / name, std::ios::binary) << bytes;
    return folder_ / name;
  }

  /// Each of `sets` is KEY=VALUE.
  Scenario load(const std::string& yaml, std::initializer_list<std::string_view> sets = {}) {
    std::vector<Override> overrides;
    for (const std::string_view set : sets) {
      const auto equals = set.find('=');
      overrides.push_back(
          {std::string(set.substr(0, equals)), std::string(set.substr(equals + 1))});
    }
    return load_scenario(write("s.yaml", yaml), overrides, {.require_workload = false});
  }

  /// The message, without the name of the folder.
  std::string refusal(const std::string& yaml, std::initializer_list<std::string_view> sets = {}) {
    try {
      load(yaml, sets);
    } catch (const InputError& error) {
      std::string message = error.what();
      const auto at = message.find(folder_.string());
      return at == std::string::npos ? message : message.erase(at, folder_.string().size() + 1);
    }
    return "it loaded";
  }

  static std::vector<NodeRequest> requests_of(const Scenario& scenario) {
    std::vector<NodeRequest> requests;
    const auto stream = scenario.open_requests();
    while (const auto request = stream->next()) requests.push_back(*request);
    EXPECT_EQ(requests.size(), scenario.operation_count);
    return requests;
  }

  /// "MICROSECONDS NODE OBJECT" for each request, with '|' between them.
  static std::string listing(const Scenario& scenario) {
    std::string text;
    for (const auto& [node, request] : requests_of(scenario)) {
      text += (text.empty() ? "" : "|") + std::to_string(request.time / 1us) + " " +
              scenario.topology.nodes[node].name + " " +
              scenario.catalog.object_name(object_of(request.object));
    }
    return text;
  }

  std::filesystem::path folder_;
};

}  // namespace tiernet
