#pragma once

#include <optional>

#include "orchestrator/backend/backend.hpp"

// A second driver, for runs in which each request ends before the next begins. It walks a request
// to its answer and back, through the same forwarder stages, stores and policies, with no queue of
// events, no PIT and no timers. The results are those of the full engine.

namespace tiernet {

/// Whether nothing in the scenario rules it out. Only a run shows whether requests overlap.
bool may_run_serially(const Scenario& scenario);

/// Nothing if requests overlap after all, or a policy sets a timer, sends a message or fetches.
std::optional<RunOutcome> try_serial(const Scenario& scenario, const RunOptions& options);

}  // namespace tiernet
