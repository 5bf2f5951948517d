#pragma once

#include "orchestrator/backend/backend.hpp"

namespace tiernet {

/// Runs all routers in this process, in virtual time. The same scenario gives the same outcome.
RunOutcome run_sim(const Scenario& scenario, const RunOptions& options);

}  // namespace tiernet
