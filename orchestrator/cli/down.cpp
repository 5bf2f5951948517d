#include <fmt/core.h>

#include "orchestrator/backend/deployment/deployment.hpp"
#include "orchestrator/cli/command.hpp"
#include "orchestrator/cli/folders.hpp"
#include "orchestrator/cli/terminal.hpp"
#include "orchestrator/sweep/sweep.hpp"

namespace tiernet {
namespace {

class DownCommand final : public Command {
 public:
  CommandUsage usage() override {
    return {"down",
            "End a network, or clean up after a crashed run",
            {{"DIR", "", "The folder of the network, run or sweep", &folder_}},
            {"tiernet down net"}};
  }

  int execute() override {
    bool was_up = false;
    for (const std::filesystem::path& folder : networks()) was_up |= take_down(folder);
    fmt::print("{}: {}\n", printable(folder_), was_up ? "down" : "already down");
    return kExitDone;
  }

 private:
  [[nodiscard]] std::vector<std::filesystem::path> networks() const {
    if (!holds_sweep(folder_)) {
      network_in(folder_);
      return {folder_};
    }
    std::vector<std::filesystem::path> runs;
    for (const auto& entry : std::filesystem::recursive_directory_iterator(folder_)) {
      if (entry.is_directory() && NetworkRecord::read(entry)) runs.push_back(entry);
    }
    return runs;
  }

  std::string folder_;
};

}  // namespace

std::unique_ptr<Command> make_down_command() { return std::make_unique<DownCommand>(); }

}  // namespace tiernet
