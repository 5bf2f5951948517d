#pragma once

#include <string>
#include <string_view>

#include "orchestrator/results/run_folder.hpp"

namespace tiernet {

/// A digest of all that decides a run's results but its seed: its inputs, a dash, and tiernet's own
/// source. A file that the scenario names counts by its content, not its path, so that an edited
/// trace changes the digest and a moved one does not.
std::string fingerprint_run(const Scenario& scenario, const NamedBackend& backend, double speed);

/// Whether two fingerprints differ in nothing but the tiernet that made them.
bool have_same_inputs(std::string_view fingerprint, std::string_view other);

}  // namespace tiernet
