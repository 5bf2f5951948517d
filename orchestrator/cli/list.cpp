#include <fmt/core.h>

#include "node/policy/registry.hpp"
#include "orchestrator/cli/command.hpp"
#include "orchestrator/cli/terminal.hpp"
#include "orchestrator/scenario/scenario.hpp"

namespace tiernet {
namespace {

void print_parameter(const Parameter& parameter) {
  std::string choices;
  for (const std::string& choice : parameter.choices) {
    choices += (choices.empty() ? "" : " | ") + choice;
  }
  fmt::print("      {}: {}{}\n{}", parameter.name,
             parameter.default_value.empty() ? "unset" : parameter.default_value,
             choices.empty() ? "" : "  (" + choices + ")", wrap_text(parameter.help, 10));
}

void print_policy(const Declaration& policy) {
  const Declaration usual;
  std::string about = policy.summary;
  if (policy.placement != usual.placement) about += " Brings placement " + policy.placement + ".";
  if (policy.forwarding != usual.forwarding) {
    about += " Brings forwarding " + policy.forwarding + ".";
  }
  if (!policy.source.empty()) about += " From " + policy.source;
  fmt::print("  {}\n{}", policy.name, wrap_text(about, 6));
  for (const Parameter& parameter : policy.parameters) print_parameter(parameter);
}

void print_topologies(std::string_view key, bool generated) {
  fmt::print("Topologies for topology.{}\n", key);
  for (const TopologyOffer& topology : list_topologies()) {
    if (topology.generated != generated) continue;
    fmt::print("  {}\n{}", topology.name, wrap_text(topology.summary, 6));
    for (const Parameter& parameter : topology.parameters) print_parameter(parameter);
  }
}

class ListCommand final : public Command {
 public:
  CommandUsage usage() override {
    return {"list",
            "List the policies, with their parameters and defaults, and the built-in topologies",
            {},
            {"tiernet list"}};
  }

  int execute() override {
    for (const auto kind : {PolicyKind::cache, PolicyKind::placement, PolicyKind::forwarding}) {
      fmt::print("Policies for routers.{}\n", to_string(kind));
      for (const Registry::Entry& entry : Registry::global().entries()) {
        if (entry.kind == kind) print_policy(entry.declaration);
      }
      fmt::print("\n");
    }
    print_topologies("builtin", false);
    fmt::print("\n");
    print_topologies("generate", true);
    return kExitDone;
  }
};

}  // namespace

std::unique_ptr<Command> make_list_command() { return std::make_unique<ListCommand>(); }

}  // namespace tiernet
