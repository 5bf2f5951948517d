#include <fmt/core.h>

#include "orchestrator/cli/flags.hpp"
#include "orchestrator/cli/terminal.hpp"
#include "orchestrator/results/json.hpp"

namespace tiernet {
namespace {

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
    const Scenario scenario = flags_.load();
    ResultsJson json{{"nodes", scenario.topology.nodes.size()},
                     {"links", scenario.topology.links.size()},
                     {"objects", scenario.catalog.origin_of_object.size()},
                     {"requests", scenario.request_count}};
    if (json_) {
      json["notes"] = scenario.notes;
      json["warnings"] = scenario.warnings;
      fmt::print("{}\n", to_text(json));
      return kExitDone;
    }
    TextRows rows;
    for (const auto& [name, count] : json.items()) {
      rows.push_back({name, format_count(count.get<double>())});
    }
    fmt::print("{} is valid\n{}", printable(flags_.file), format_columns(rows, 1));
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
