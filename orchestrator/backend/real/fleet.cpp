#include "orchestrator/backend/real/fleet.hpp"

#include <cstdlib>
#include <stdexcept>

#include <absl/strings/ascii.h>
#include <fmt/core.h>
#include <unistd.h>

namespace tiernet {

std::string router_label(const Scenario& scenario, NodeId node) {
  constexpr std::size_t kLongest = 31;
  std::string label = fmt::format("n{}-", node);
  for (const char letter : scenario.routers[node].name) {
    if (label.size() == kLongest) break;
    if (absl::ascii_isalnum(letter)) {
      label += absl::ascii_tolower(letter);
    } else if (!label.ends_with('-')) {
      label += '-';
    }
  }
  if (label.ends_with('-')) label.pop_back();
  return label;
}

std::string cache_file_stem(const std::string& run, const Scenario& scenario, NodeId node) {
  return fmt::format("tiernet-{}-{}", run, router_label(scenario, node));
}

std::filesystem::path router_log(const Scenario& scenario, const RunOptions& options, NodeId node) {
  return options.folder / "logs" / (router_label(scenario, node) + ".log");
}

std::filesystem::path node_program() {
  const char* chosen = std::getenv("TIERNET_NODE");
  std::filesystem::path program =
      chosen != nullptr && *chosen != '\0'
          ? std::filesystem::absolute(chosen)
          : std::filesystem::read_symlink("/proc/self/exe").replace_filename("tiernet-node");
  if (access(program.c_str(), X_OK) != 0) {
    throw std::runtime_error(fmt::format(
        "cannot run {}; build it with scripts/build, or set TIERNET_NODE", program.string()));
  }
  return program;
}

}  // namespace tiernet
