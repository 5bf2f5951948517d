#pragma once

#include <map>
#include <span>
#include <string>
#include <vector>

namespace tiernet {

/// The labels that a swarm node must have to take a router.
using NodeLabels = std::map<std::string, std::string>;

/// Applies each `--place ROUTERS:LABEL=VALUE` to the routers called `names`. ROUTERS is a name or a
/// shell pattern, and a later rule overrides an earlier one's label. Throws an InputError.
std::vector<NodeLabels> place_routers(std::span<const std::string> rules,
                                      std::span<const std::string> names);

}  // namespace tiernet
