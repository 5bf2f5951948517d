#pragma once

#include <chrono>
#include <cstdint>
#include <filesystem>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "orchestrator/backend/tools/process.hpp"
#include "orchestrator/backend/tools/settings.hpp"

namespace tiernet {

struct Container {
  std::string id;
  std::string service;  ///< Its name in a Compose file, if it comes from one.
  bool running = false;
  std::string network;
  std::string address;                                     ///< On that network.
  std::map<std::uint16_t, std::uint16_t> published_ports;  ///< By the port inside.
};

/// A Docker engine, through the `docker` command, so that contexts, SSH and TLS work as the user
/// has set them up. Calls throw, in one line, if they fail.
class DockerEngine {
 public:
  /// `host` is as in $DOCKER_HOST. Empty means the user's usual engine.
  explicit DockerEngine(std::string host = "") : host_(std::move(host)) {}

  /// Throws an error that names the fix if the engine cannot be used.
  [[nodiscard]] std::string version() const;
  /// Throws if ports published as `settings` say would be on another machine's loopback.
  void check_ports_reachable(const DeploySettings& settings) const;

  [[nodiscard]] Words command(const Words& arguments) const;
  /// Returns the lines of its output.
  Words call(const Words& arguments, const std::string& input = "") const;

  [[nodiscard]] bool has_image(const std::string& image) const;
  /// Unless the engine has it.
  void pull(const std::string& image, const InterruptCheck& interrupted) const;
  /// Makes a container of `run` with no privileges. `arguments` end with its image and command.
  void create(const std::string& run, const std::string& name, const Words& arguments) const;
  [[nodiscard]] std::vector<Container> inspect(const Words& containers) const;
  /// Runs `arguments`, some kind of `logs`, into `file`. A log that cannot be had is no failure.
  void save_log(const Words& arguments, const std::filesystem::path& file) const;

  /// Removes the containers, networks and volumes that carry `label`, which is KEY=VALUE.
  void remove_labelled(const std::string& label) const;

 private:
  std::string host_;
};

/// On the containers that DockerEngine::create() makes.
std::string helper_label(const std::string& run);

/// The value of --publish, or of `ports`, that gives `ports` free ones on the user's address.
std::string publish_rule(const DeploySettings& settings, const std::string& ports);

/// Repeats a query in the background, since the driver cannot wait for a busy engine.
class BackgroundQuery {
 public:
  explicit BackgroundQuery(Words command) : command_(std::move(command)) {}

  /// The lines of an answer that has come since the last call, if one has.
  Words poll();

 private:
  Words command_;
  std::optional<Process> process_;
  std::chrono::steady_clock::time_point next_;
};

}  // namespace tiernet
