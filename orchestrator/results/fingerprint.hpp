#pragma once

#include <string>

#include "orchestrator/results/run_folder.hpp"

namespace tiernet {

/// A digest of all that decides a run's results but its seed. A file that the scenario names counts
/// by its content, not its path, so that an edited trace changes the digest and a moved one does
/// not.
std::string fingerprint_run(const Scenario& scenario, const NamedBackend& backend, double speed);

}  // namespace tiernet
