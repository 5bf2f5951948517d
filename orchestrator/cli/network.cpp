#include <array>
#include <csignal>
#include <cstdio>

#include <fcntl.h>
#include <fmt/core.h>
#include <poll.h>
#include <sys/wait.h>
#include <unistd.h>

#include "node/control/client.hpp"
#include "orchestrator/backend/deployment/deployment.hpp"
#include "orchestrator/backend/deployment/network_record.hpp"
#include "orchestrator/cli/flags.hpp"
#include "orchestrator/cli/interrupt.hpp"
#include "orchestrator/cli/terminal.hpp"
#include "orchestrator/results/json.hpp"
#include "orchestrator/sweep/sweep.hpp"

// The commands for a network that stays up.

namespace tiernet {
namespace {

/// Nothing for the folder of a run that has ended.
std::optional<NetworkRecord> network_in(const std::filesystem::path& folder) {
  std::optional<NetworkRecord> record = NetworkRecord::read(folder);
  if (record || holds_run(folder) || NetworkLock::holder(folder)) return record;
  throw InputError(folder.string(), 0,
                   "expected the --out folder of `tiernet up` or `tiernet run`");
}

/// A process that stays behind owns the network, as `tiernet run` owns that of a run.
class UpCommand final : public Command {
 public:
  CommandUsage usage() override {
    std::vector<CommandOption> options = flags_.options();
    std::erase_if(options, [](const CommandOption& option) {
      return option.name == "--hold" || option.name == "--bound";
    });
    for (CommandOption& option : options) {
      if (option.name == "--out")
        option.help = "The folder for its logs, which `status` and `down` take";
    }
    return {"up",
            "Start a network that stays up",
            std::move(options),
            {"tiernet up scenario.yaml --out net",
             "tiernet up scenario.yaml --backend docker --monitor --out net"}};
  }

  int execute() override {
    if (flags_.backend.choose().simulated)
      throw InputError("a simulated network cannot stay up; choose another --backend");
    const Scenario scenario = flags_.scenario.load({.require_workload = false});
    print_messages("note", scenario.notes);
    prepare_folder(scenario);
    catch_interrupts();
    if (!flags_.backend.deploy.prompt) return keep_in_background(scenario);
    keep(scenario, [] {});
    return kExitDone;
  }

 private:
  void prepare_folder(const Scenario& scenario) {
    folder_ = flags_.out;
    if (folder_.empty()) folder_ = make_numbered_folder(scenario.name);
    // Of an earlier network, only what Prometheus gathered would be missed.
    const bool only_logs = NetworkRecord::read(folder_) && !exists(folder_ / "monitoring");
    clear_for_results(folder_, flags_.force || only_logs);
  }

  void keep(const Scenario& scenario, const std::function<void()>& on_ready) const {
    const RunOptions options{
        .speed = flags_.backend.speed, .folder = absolute(folder_), .interrupted = was_interrupted};
    const DeploySettings settings = flags_.backend.deploy_settings();
    try {
      keep_deployed(flags_.backend.name, {scenario, options, settings}, [&] {
        write_results_file(options.folder / kScenarioFile, scenario.resolved_yaml);
        on_ready();
      });
    } catch (...) {
      rmdir(options.folder.c_str());  // Only if nothing was started.
      throw;
    }
  }

  /// Until the network is ready, the keeper prints its own messages and its exit status is ours.
  int keep_in_background(const Scenario& scenario) const {
    std::array<int, 2> ends{-1, -1};
    std::ignore = pipe2(ends.data(), O_CLOEXEC);
    const Descriptor ready(ends[0], "cannot make a pipe");
    std::fflush(nullptr);
    const pid_t keeper = fork();
    if (keeper < 0) throw std::system_error(errno, std::generic_category(), "cannot fork");
    if (keeper == 0) {
      setsid();
      keep(scenario, [&] {
        leave_terminal();
        std::ignore = write(ends[1], "!", 1);
      });
      return kExitDone;
    }
    close(ends[1]);
    if (!await_keeper(keeper, ready)) {
      int status = 0;
      waitpid(keeper, &status, 0);
      return WIFEXITED(status) && WEXITSTATUS(status) != 0 ? WEXITSTATUS(status) : kExitFailed;
    }
    fmt::print("{} routers are up on {}. To end them: tiernet down {}\n", scenario.routers.size(),
               flags_.backend.name, printable(folder_.string()));
    return kExitDone;
  }

  static bool await_keeper(pid_t keeper, const Descriptor& ready) {
    pollfd waiting{.fd = ready.get(), .events = POLLIN};
    while (!was_interrupted() && poll(&waiting, 1, 100) <= 0) continue;
    if (was_interrupted()) kill(keeper, SIGTERM);
    return !was_interrupted() && (waiting.revents & POLLIN) != 0;
  }

  /// Or whoever reads our output would wait for as long as the network lives.
  void leave_terminal() const {
    const std::filesystem::path file = folder_ / kLogsFolder / "tiernet.log";
    const Descriptor log(open(file.c_str(), O_WRONLY | O_CREAT | O_APPEND, 0666),
                         "cannot write " + file.string());
    const Descriptor nothing(open("/dev/null", O_RDONLY), "cannot open /dev/null");
    dup2(nothing.get(), STDIN_FILENO);
    dup2(log.get(), STDOUT_FILENO);
    dup2(log.get(), STDERR_FILENO);
  }

  RunFlags flags_;
  std::filesystem::path folder_;
};

ResultsJson ask_router(const NetworkRecord::Router& router, const Credentials& credentials) {
  try {
    RouterClient client(router.control, credentials);
    if (!client.probe().ready) return {{"state", "waiting"}};
    const NodeReport report = client.status().report;
    std::uint64_t requests = 0;
    std::uint64_t hits = 0;
    std::uint64_t objects = 0;
    for (const Ledger& ledger : report.ledgers) {
      requests += ledger.forwarder.requests;
      for (const TierCounters& tier : ledger.tiers) hits += tier.hits;
    }
    for (const TierState& tier : report.tiers) objects += tier.objects;
    return {{"state", "ready"}, {"requests", requests}, {"hits", hits}, {"objects", objects}};
  } catch (const std::runtime_error&) {
    return {{"state", "unreachable"}};
  }
}

class StatusCommand final : public Command {
 public:
  CommandUsage usage() override {
    return {"status",
            "Show a network and its routers; exit 0 only if it is up",
            {{"DIR", "", "The network's folder", &folder_},
             {"--json", "", "Print JSON for a script to read", &json_}},
            {"tiernet status net"}};
  }

  int execute() override {
    const ResultsJson status = gather(network_in(folder_).value_or(NetworkRecord{.removed = true}));
    json_ ? fmt::print("{}\n", to_text(status)) : print(status);
    return status["state"] == "up" || status["state"] == "running" ? kExitDone : kExitFailed;
  }

 private:
  [[nodiscard]] ResultsJson gather(const NetworkRecord& record) const {
    ResultsJson status{{"state", record.removed ? "down" : "crashed"},
                       {"backend", record.backend},
                       {"run", record.run},
                       {"routers", ResultsJson::array()}};
    const std::optional<pid_t> owner = NetworkLock::holder(folder_);
    if (!owner) return status;
    status["pid"] = *owner;
    status["state"] = record.routers.empty() ? "starting" : record.from_up ? "up" : "running";
    if (!record.prometheus_url.empty()) status["prometheus"] = record.prometheus_url;
    if (!record.grafana_url.empty()) status["grafana"] = record.grafana_url;
    for (const NetworkRecord::Router& router : record.routers) {
      ResultsJson entry{{"name", router.name},
                        {"control", router.control.text()},
                        {"metrics", router.metrics.text()}};
      if (record.from_up) {
        entry.update(ask_router(router, record.credentials()));
        if (entry["state"] != "ready") status["state"] = "degraded";
      }
      status["routers"].push_back(std::move(entry));
    }
    return status;
  }

  void print(const ResultsJson& status) const {
    const std::string state = status["state"];
    fmt::print("{}: {}", printable(folder_), state);
    if (state == "crashed")
      fmt::print("; remove what is left with: tiernet down {}", printable(folder_));
    if (status["routers"].empty()) return fmt::print("\n");

    TextRows rows{{"router", "state", "control", "metrics", "requests", "hits", "objects"}};
    for (const ResultsJson& router : status["routers"]) {
      auto& row = rows.emplace_back(rows.front());
      row[0] = "name";
      for (std::string& cell : row) {
        const ResultsJson value = router.value(cell, ResultsJson("-"));
        cell = value.is_number() ? format_count(value.get<double>())
                                 : printable(value.get<std::string>());
      }
    }
    fmt::print(" on {}\n{}", printable(status.value("backend", "")), format_columns(rows, 4));
    if (status.contains("prometheus"))
      fmt::print("Prometheus: {}\n", printable(status.value("prometheus", "")));
    if (status.contains("grafana"))
      fmt::print("Grafana: {}\n", printable(status.value("grafana", "")));
  }

  std::string folder_;
  bool json_ = false;
};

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

std::unique_ptr<Command> make_up_command() { return std::make_unique<UpCommand>(); }
std::unique_ptr<Command> make_status_command() { return std::make_unique<StatusCommand>(); }
std::unique_ptr<Command> make_down_command() { return std::make_unique<DownCommand>(); }

}  // namespace tiernet
