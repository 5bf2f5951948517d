#include "orchestrator/backend/local/local.hpp"

#include <algorithm>
#include <array>
#include <cerrno>
#include <csignal>
#include <cstring>
#include <sstream>
#include <system_error>
#include <thread>
#include <utility>

#include <fcntl.h>
#include <fmt/core.h>
#include <poll.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include "node/control/scenario_clock.hpp"
#include "node/control/setup.hpp"
#include "orchestrator/backend/tools/process.hpp"

namespace tiernet {
namespace {

struct PipeEnds {
  Descriptor reading;
  Descriptor writing;
};

PipeEnds open_pipe() {
  const std::string failure = "cannot start a router";
  std::array<int, 2> ends{};
  if (pipe2(ends.data(), O_CLOEXEC) != 0)
    throw std::system_error(errno, std::generic_category(), failure);
  return {{ends[0], failure}, {ends[1], failure}};
}

pid_t spawn_router(char* const* command, char* const* variables, int input, int output,
                   const std::filesystem::path& log) {
  posix_spawn_file_actions_t files;
  posix_spawn_file_actions_init(&files);
  posix_spawn_file_actions_adddup2(&files, input, STDIN_FILENO);
  posix_spawn_file_actions_adddup2(&files, output, STDOUT_FILENO);
  posix_spawn_file_actions_addopen(&files, STDERR_FILENO, log.c_str(),
                                   O_WRONLY | O_CREAT | O_APPEND, 0666);
  posix_spawn_file_actions_addclosefrom_np(&files, STDERR_FILENO + 1);
  // In a process group of its own, a router outlasts Ctrl-C and can still give its report.
  posix_spawnattr_t attributes;
  posix_spawnattr_init(&attributes);
  posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETPGROUP);

  pid_t process = 0;
  const int error = posix_spawn(&process, command[0], &files, &attributes, command, variables);
  posix_spawnattr_destroy(&attributes);
  posix_spawn_file_actions_destroy(&files);
  if (error != 0) throw std::system_error(error, std::generic_category(), "cannot start a router");
  return process;
}

/// How a child ended, if it has.
std::optional<std::string> reap(pid_t& process) {
  int status = 0;
  if (process == 0 || waitpid(process, &status, WNOHANG) == 0) return std::nullopt;
  process = 0;
  if (!WIFSIGNALED(status)) return fmt::format("exited with status {}", WEXITSTATUS(status));
  return fmt::format("was killed by signal {} ({})", WTERMSIG(status), strsignal(WTERMSIG(status)));
}

/// Kills the child if it is still there at the deadline.
void await_exit(pid_t& process, WallClock::time_point deadline) {
  while (process != 0 && !reap(process)) {
    if (WallClock::now() >= deadline) kill(process, SIGKILL);
    std::this_thread::sleep_for(std::chrono::milliseconds(2));
  }
}

/// A kept tier is written out first, which takes as long as the disk does.
std::chrono::seconds time_to_stop(const RouterConfig& router) {
  return std::chrono::seconds(std::ranges::any_of(router.tiers, &TierConfig::keep) ? 60 : 3);
}

}  // namespace

void LocalFleet::launch(const std::string& run, const Credentials& credentials) {
  run_ = run;
  variables_ = environment_with({{kCredentialsVariable, credentials.text()}});
  PipeEnds lifeline = open_pipe();
  lifeline_ = std::move(lifeline.writing);
  routers_input_ = std::move(lifeline.reading);
  const Address any_port{"127.0.0.1", 0};
  for (NodeId node = 0; node < scenario_.routers.size(); ++node) {
    if (options_.interrupted()) throw std::runtime_error("interrupted");
    children_.push_back(spawn(node, {any_port, any_port, any_port}));
  }
  for (NodeId node = 0; node < children_.size(); ++node) await_addresses(node);
}

LocalFleet::Child LocalFleet::spawn(NodeId node, const RouterAddresses& listen) {
  std::vector<std::string> command{node_program(), "--data=" + listen.data.text(),
                                   "--control=" + listen.control.text(),
                                   "--metrics=" + listen.metrics.text(), "--lifeline"};
  for (const auto& plugin : scenario_.plugins) command.push_back("--plugin=" + plugin.string());
  PipeEnds output = open_pipe();
  const pid_t process = spawn_router(null_terminated(command).data(),
                                     null_terminated(variables_).data(), routers_input_.get(),
                                     output.writing.get(), router_log(scenario_, options_, node));
  return {process, std::move(output.reading)};
}

void LocalFleet::end_router(NodeId node, bool killed) {
  pid_t& process = children_[node].process;
  if (process != 0) kill(process, killed ? SIGKILL : SIGTERM);
  await_exit(process, WallClock::now() + time_to_stop(scenario_.routers[node]));
}

void LocalFleet::relaunch(NodeId node) {
  children_[node] = spawn(node, children_[node].addresses);
  await_addresses(node);
}

void LocalFleet::await_addresses(NodeId node) {
  Child& child = children_[node];
  const auto deadline = WallClock::now() + std::chrono::minutes(2);
  pollfd waiting{.fd = child.output.get(), .events = POLLIN};
  while (poll(&waiting, 1, 100) <= 0 && WallClock::now() < deadline) {
    if (options_.interrupted()) throw std::runtime_error("interrupted");
  }
  // So short a line comes through a pipe in one piece.
  std::array<char, 256> line{};
  const bool spoke =
      waiting.revents != 0 && read(child.output.get(), line.data(), line.size() - 1) > 0;
  child.output = {};

  std::array<std::string, 4> words;
  std::istringstream(line.data()) >> words[0] >> words[1] >> words[2] >> words[3];
  if (!spoke || words[0] != "listening") {
    throw std::runtime_error(fmt::format("router '{}' did not start; see {}",
                                         scenario_.routers[node].name,
                                         router_log(scenario_, options_, node).string()));
  }
  child.addresses = {Address::parse(words[1]), Address::parse(words[2]), Address::parse(words[3])};
}

RouterAddresses LocalFleet::addresses(NodeId node) const { return children_[node].addresses; }

std::optional<RouterExit> LocalFleet::find_exit() {
  for (NodeId node = 0; node < children_.size(); ++node) {
    if (auto cause = reap(children_[node].process)) return RouterExit{node, std::move(*cause)};
  }
  return std::nullopt;
}

void LocalFleet::remove() {
  lifeline_ = {};
  routers_input_ = {};
  const auto began = WallClock::now();
  for (NodeId node = 0; node < children_.size(); ++node) {
    Child& child = children_[node];
    child.output = {};
    await_exit(child.process, began + time_to_stop(scenario_.routers[node]));
    remove_cache_files(node);
  }
}

/// A router removes its own, unless it was killed.
void LocalFleet::remove_cache_files(NodeId node) const {
  const RouterSetup setup{.config = {.tiers = scenario_.routers[node].tiers},
                          .file_stem = cache_file_stem(run_, scenario_, node)};
  for (const auto& file : setup.scratch_files(default_cache_folder())) unlink(file.c_str());
}

}  // namespace tiernet
