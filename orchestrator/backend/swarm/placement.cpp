#include "orchestrator/backend/swarm/placement.hpp"

#include <algorithm>

#include <fmt/core.h>
#include <fnmatch.h>

#include "common/error.hpp"

namespace tiernet {

std::vector<NodeLabels> place_routers(std::span<const std::string> rules,
                                      std::span<const std::string> names) {
  std::vector<NodeLabels> labels(names.size());
  for (const std::string& rule : rules) {
    // From the right, since a router's name may hold either sign.
    const std::size_t equals = rule.rfind('=');
    const std::size_t colon = rule.rfind(':', equals);
    if (equals == std::string::npos || colon == std::string::npos || colon + 1 == equals ||
        equals + 1 == rule.size()) {
      throw InputError(fmt::format(
          "--place {}: expected ROUTERS:LABEL=VALUE, as in --place 'Seattle:site=west'", rule));
    }
    const std::string routers = rule.substr(0, colon);
    const bool is_name = std::ranges::count(names, routers) > 0;
    bool matched = false;
    for (std::size_t node = 0; node < names.size(); ++node) {
      if (is_name ? names[node] != routers : fnmatch(routers.c_str(), names[node].c_str(), 0) != 0)
        continue;
      labels[node][rule.substr(colon + 1, equals - colon - 1)] = rule.substr(equals + 1);
      matched = true;
    }
    if (!matched) {
      throw InputError(
          fmt::format("--place {}: no router '{}'; {}", rule, routers, suggest(routers, names)));
    }
  }
  return labels;
}

}  // namespace tiernet
