#include "node/daemon/command_line.hpp"

#include <array>
#include <csignal>
#include <cstdio>
#include <cstring>
#include <optional>

#include <absl/synchronization/mutex.h>
#include <fmt/core.h>
#include <getopt.h>
#include <malloc.h>
#include <spdlog/cfg/env.h>
#include <spdlog/sinks/stdout_sinks.h>
#include <spdlog/spdlog.h>

#include "common/error.hpp"
#include "node/control/client.hpp"
#include "node/daemon/control/credentials_file.hpp"
#include "node/daemon/control/daemon.hpp"
#include "node/daemon/control/relay.hpp"
#include "node/daemon/standalone/standalone.hpp"
#include "node/policy/plugin.hpp"

namespace tiernet {
namespace {

constexpr const char* kNodeUsage =
    R"(One caching router. `tiernet run` starts these and configures them over gRPC.

Usage: tiernet-node [OPTION]...

Options:
  --config FILE        Run alone, with the faces, routes and tiers in this YAML file
  --check              Only check that file
  --data HOST:PORT     NDN over UDP (default: 127.0.0.1:6363; port 0 picks a free one)
  --control HOST:PORT  gRPC (default: 127.0.0.1:6364)
  --metrics HOST:PORT  Prometheus (default: 127.0.0.1:6365)
  --cache-folder DIR   For file tiers that have no path (default: /var/tmp)
  --credentials FILE   The run's secret and certificate (default: $TIERNET_CREDENTIALS)
  --create-credentials Write new ones to that file if it does not exist
  --plugin FILE        A shared object that adds policies; can be repeated
  --lifeline           Exit when standard input closes
  --health             Only ask the router at --control whether it is alive
  --relay FROM=TO      Only pass TCP on from one HOST:PORT to another; may be repeated
  --relay-namespace F  The network namespace that those connections go into
  --version, --help

SPDLOG_LEVEL sets how much is logged to standard error.

Example:
  tiernet-node --config router.yaml
)";

struct NodeCommand {
  enum class Action : std::uint8_t { serve, health, help, version };

  Action action = Action::serve;
  DaemonOptions options;
  std::optional<std::string> credentials_file;
  bool create_credentials = false;
  std::optional<std::string> config_file;
  bool only_check = false;
  bool has_fleet_flags = false;  ///< Any that a router which runs alone would ignore.
  RelayOptions relay;
};

NodeCommand parse_node_command(int count, char** arguments) {
  static constexpr std::array<option, 16> kOptions{
      {{"data", required_argument, nullptr, 'd'},
       {"config", required_argument, nullptr, 'C'},
       {"check", no_argument, nullptr, 'k'},
       {"control", required_argument, nullptr, 'c'},
       {"metrics", required_argument, nullptr, 'm'},
       {"cache-folder", required_argument, nullptr, 'f'},
       {"credentials", required_argument, nullptr, 's'},
       {"create-credentials", no_argument, nullptr, 'n'},
       {"relay", required_argument, nullptr, 'r'},
       {"relay-namespace", required_argument, nullptr, 'N'},
       {"plugin", required_argument, nullptr, 'g'},
       {"lifeline", no_argument, nullptr, 'l'},
       {"health", no_argument, nullptr, 'p'},
       {"version", no_argument, nullptr, 'v'},
       {"help", no_argument, nullptr, 'h'}}};
  NodeCommand command;
  for (int key = 0; (key = getopt_long(count, arguments, ":h", kOptions.data(), nullptr)) != -1;) {
    command.has_fleet_flags |= std::strchr("Ckfg", key) == nullptr;
    switch (key) {
        // clang-format off
      case 'd': command.options.listen.data = Address::parse(optarg); break;
      case 'c': command.options.listen.control = Address::parse(optarg); break;
      case 'm': command.options.listen.metrics = Address::parse(optarg); break;
      case 'C': command.config_file = optarg; break;
      case 'k': command.only_check = true; break;
      case 'f': command.options.cache_folder = optarg; break;
      case 's': command.credentials_file = optarg; break;
      case 'n': command.create_credentials = true; break;
      case 'r': command.relay.rules.push_back(RelayRule::parse(optarg)); break;
      case 'N': command.relay.target_namespace = optarg; break;
      case 'g': load_plugin(optarg); break;
      case 'l': command.options.lifeline = true; break;
      case 'p': command.action = NodeCommand::Action::health; break;
      case 'v': command.action = NodeCommand::Action::version; break;
      case 'h': command.action = NodeCommand::Action::help; break;
      case ':': throw InputError(fmt::format("{} needs a value", arguments[optind - 1]));
      default: throw InputError(fmt::format("unknown option {}; see --help", arguments[optind - 1]));
        // clang-format on
    }
  }
  if (optind < count)
    throw InputError(fmt::format("unexpected '{}'; see --help", arguments[optind]));
  return command;
}

void check_health(const DaemonOptions& options) {
  Address control = options.listen.control;
  if (control.host == "0.0.0.0") control.host = "127.0.0.1";
  if (control.host == "::") control.host = "::1";
  const bool ready = RouterClient(control, options.credentials).probe().ready;
  std::puts(ready ? "ready" : "waiting for its configuration or a neighbour");
}

void prepare_process() {
  // Each of gRPC's threads would get a heap of its own, and hundreds of routers share a machine.
  mallopt(M_ARENA_MAX, 2);
  // Debian's Abseil is built to look for deadlocks at every lock that gRPC takes.
  absl::SetMutexDeadlockDetectionMode(absl::OnDeadlockCycle::kIgnore);
  std::signal(SIGPIPE, SIG_IGN);
  std::signal(SIGXFSZ, SIG_IGN);  // A limit on file size is a full disk, and costs only hits.
  spdlog::set_default_logger(spdlog::stderr_logger_mt("tiernet-node"));
  spdlog::set_pattern("%Y-%m-%d %T.%e %l: %v");
  spdlog::cfg::load_env_levels();
}

void serve_alone(const NodeCommand& command) {
  if (!command.config_file) throw InputError("--check needs --config FILE");
  if (command.has_fleet_flags) {
    throw InputError("--config goes only with --check, --cache-folder and --plugin");
  }
  NodeFile node = NodeFile::read(*command.config_file);
  if (command.only_check) return fmt::print("{}: ok\n", *command.config_file);
  prepare_process();
  run_standalone(std::move(node), command.options.cache_folder);
  spdlog::info("stopped");
}

void serve_router(DaemonOptions options) {
  prepare_process();
  Daemon daemon(std::move(options));
  const auto& [data, control, metrics] = daemon.addresses();
  spdlog::info("data on {}, control on {}, metrics at http://{}/metrics", data.text(),
               control.text(), metrics.text());
  fmt::print("listening {} {} {}\n", data.text(), control.text(), metrics.text());
  std::fflush(stdout);
  daemon.run();
  spdlog::info("stopped");
}

void run_node_command(NodeCommand command) {
  using enum NodeCommand::Action;
  if (command.action == help) return fmt::print("{}", kNodeUsage);
  if (command.action == version) return fmt::print("tiernet-node {}\n", TIERNET_VERSION);
  if (command.config_file || command.only_check) return serve_alone(command);
  if (!command.relay.rules.empty()) return run_relay(command.relay, command.options.lifeline);
  if (command.create_credentials) {
    if (!command.credentials_file)
      throw InputError("--create-credentials needs --credentials FILE");
    create_credentials(*command.credentials_file);
  }
  command.options.credentials = read_credentials(command.credentials_file);
  if (command.action == health) return check_health(command.options);
  serve_router(std::move(command.options));
}

}  // namespace

int node_main(int count, char** arguments) {
  try {
    run_node_command(parse_node_command(count, arguments));
    return 0;
  } catch (const std::exception& error) {
    fmt::print(stderr, "tiernet-node: {}\n", error.what());
    return dynamic_cast<const InputError*>(&error) != nullptr ? 2 : 1;
  }
}

}  // namespace tiernet
