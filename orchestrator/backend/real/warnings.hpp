#pragma once

#include <span>
#include <string>
#include <vector>

#include "node/control/status.hpp"
#include "node/model/config.hpp"

namespace tiernet {

/// Why the figures of a real run may not be those of its scenario. Both lists are by NodeId.
std::vector<std::string> real_run_warnings(std::span<const RouterConfig> configs,
                                           std::span<const RouterStatus> statuses, double speed);

}  // namespace tiernet
