#include <cctype>
#include <cerrno>
#include <cstdio>
#include <cstring>
#include <filesystem>
#include <system_error>

#include <fmt/core.h>

#include "common/error.hpp"
#include "orchestrator/cli/command.hpp"
#include "orchestrator/cli/terminal.hpp"

namespace tiernet {
namespace {

constexpr const char* kStarterScenario =
    R"(version: 2
seed: 1

topology:
  builtin: abilene              # or file: network.graphml (GML, Rocketfuel, Mini-NDN, ndnSIM, CSV)
  link: {rate: 20Mbit/s, delay: 5ms}

catalog:
  objects: 1000
  size: 32KiB

workload:                       # each entry is a class of requests, with results of its own
  - popularity: {zipf: 0.8}
    rate: 20/s                  # at every consumer
    duration: 20s
    warmup: 5s                  # left out of the results
  # - trace: requests.csv       # paths are relative to this file

routers:
  cache: lru                    # `tiernet list` shows all policies and their parameters
  tiers:                        # fastest first; the penalty adds up the costs
    - {name: dram, medium: memory, capacity: 512KiB}
    - {name: ssd, medium: file, capacity: 4MiB, rate: 50MB/s, admit_cost: 1}
)";

/// Editors end the address at the first space.
std::string as_file_uri(const std::filesystem::path& file) {
  std::string uri = "file://";
  for (const unsigned char byte : file.string()) {
    const bool plain = std::isalnum(byte) != 0 || std::strchr("/-._~", byte) != nullptr;
    uri += plain ? std::string(1, static_cast<char>(byte)) : fmt::format("%{:02X}", byte);
  }
  return uri;
}

/// The build folder and an installation have the same layout around the program.
std::string starter_heading() {
  std::error_code ignored;
  const std::filesystem::path program = std::filesystem::read_symlink("/proc/self/exe", ignored);
  const std::filesystem::path data = program.parent_path().parent_path() / "share/tiernet";
  const std::filesystem::path schema = data / "scenario.schema.json";
  if (!exists(schema, ignored)) {
    return "# A tiernet scenario. `tiernet schema` prints every key, for editors.\n";
  }
  return fmt::format(
      "# yaml-language-server: $schema={}\n"
      "# A tiernet scenario. {} explains every key.\n",
      as_file_uri(schema), printable((data / "docs/scenarios.md").string()));
}

class InitCommand final : public Command {
 public:
  CommandUsage usage() override {
    return {"init",
            "Write a starter scenario",
            {{"FILE", "", "The YAML file to make; it must not exist", &file_}},
            {"tiernet init scenario.yaml"}};
  }

  int execute() override {
    std::FILE* stream = std::fopen(file_.c_str(), "wx");
    if (stream == nullptr) {
      throw InputError(file_, 0,
                       errno == EEXIST ? "already exists; choose another name"
                                       : std::generic_category().message(errno));
    }
    const bool written = std::fputs((starter_heading() + kStarterScenario).c_str(), stream) >= 0;
    if (std::fclose(stream) != 0 || !written) {
      throw std::system_error(errno, std::generic_category(), "cannot write " + file_);
    }
    fmt::print(
        "Wrote {0}. Next:\n"
        "  tiernet run {0}\n"
        "  tiernet sweep {0} --backend sim --vary routers.cache=none,lru,cost-lfu --seeds 5\n",
        printable(file_));
    return kExitDone;
  }

 private:
  std::string file_;
};

}  // namespace

std::unique_ptr<Command> make_init_command() { return std::make_unique<InitCommand>(); }

}  // namespace tiernet
