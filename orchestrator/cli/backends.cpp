#include "orchestrator/cli/backends.hpp"

#include <cmath>

#include <fmt/core.h>

#include "common/error.hpp"
#include "orchestrator/backend/local/local.hpp"
#include "orchestrator/backend/sim/sim.hpp"

namespace tiernet {
namespace {

/// A backend with flags of its own takes them from `flags`.
std::vector<NamedBackend> all_backends(const BackendFlags& /*flags*/) {
  return {
      {.name = "local", .run = run_local},
      {.name = "sim", .run = run_sim, .simulated = true},
  };
}

}  // namespace

std::vector<CommandOption> BackendFlags::options() {
  std::string names;
  for (const NamedBackend& backend : all_backends(*this)) {
    names += (names.empty() ? "" : ", ") + backend.name;
  }
  return {
      {"--backend", "B", fmt::format("Where the routers run: {} (default: {})", names, name),
       &name},
      {"--speed", "X", "Run real routers X times faster than real time (default: 1)", &speed},
  };
}

NamedBackend BackendFlags::choose() const {
  if (!std::isfinite(speed) || speed <= 0) {
    throw InputError(fmt::format("--speed {}: expected a number above 0", speed));
  }
  std::vector<std::string> names;
  for (const NamedBackend& backend : all_backends(*this)) {
    if (backend.name == name) return backend;
    names.push_back(backend.name);
  }
  throw InputError(fmt::format("unknown backend '{}'; {}", name, suggest(name, names)));
}

}  // namespace tiernet
