#pragma once

#include <cstdint>
#include <filesystem>
#include <functional>
#include <string>
#include <string_view>
#include <vector>

#include "node/control/address.hpp"
#include "orchestrator/backend/backend.hpp"

namespace tiernet {

/// What the user chose about where and how real routers run. docs/backends.md has the flags.
struct DeploySettings {
  bool monitor = false;
  bool hold = false;
  std::string publish = "127.0.0.1";

  std::string image;   ///< Empty: pack our own tiernet-node.
  std::string attach;  ///< A Compose file whose containers the user has started.
  std::vector<std::string> engines;
  std::vector<std::string> placements;

  bool kernel_shaping = false;
  bool prompt = false;

  /// Tells the user something at once, as "KIND: TEXT".
  std::function<void(std::string_view kind, std::string_view text)> tell = [](auto, auto) {};

  /// Where we reach a published port.
  [[nodiscard]] Address published(std::uint16_t port) const {
    if (publish == "0.0.0.0") return {"127.0.0.1", port};
    return {publish == "::" ? "::1" : publish, port};
  }
};

/// What every part of a deployment works from. All three outlive it.
struct DeployContext {
  const Scenario& scenario;
  const RunOptions& options;
  const DeploySettings& settings;
};

/// Starts the name of every container, network, volume and temporary file of a run.
inline std::string run_name(const std::string& run) { return "tiernet-" + run; }

inline constexpr std::uint16_t kDataPort = 6363;
inline constexpr std::uint16_t kControlPort = 6364;
inline constexpr std::uint16_t kMetricsPort = 6365;

/// Of a router that has a host to itself.
inline RouterAddresses standard_addresses(const std::string& host) {
  return {{host, kDataPort}, {host, kControlPort}, {host, kMetricsPort}};
}

}  // namespace tiernet
