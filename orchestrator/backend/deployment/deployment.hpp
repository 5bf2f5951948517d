#pragma once

#include <array>
#include <filesystem>
#include <functional>
#include <string>

#include "orchestrator/backend/tools/settings.hpp"

namespace tiernet {

inline constexpr std::array kRealBackends{"local", "docker", "mininet", "swarm"};

/// A whole run on one of kRealBackends, as a Backend does it.
RunOutcome run_deployed(const std::string& backend, const DeployContext& context);

/// Brings a network up with no workload and calls `on_ready`. Keeps it, and plays its faults, until
/// we are interrupted or the user leaves the Mininet prompt, and then removes it.
void keep_deployed(const std::string& backend, const DeployContext& context,
                   const std::function<void()>& on_ready);

/// Has the process that owns the network of `folder` remove it. If that has crashed, removes what
/// it left. False if there was nothing to do.
bool take_down(const std::filesystem::path& folder);

}  // namespace tiernet
