#pragma once

#include "node/model/chunk_trains.hpp"
#include "orchestrator/backend/backend.hpp"

namespace tiernet {

/// Runs all routers in this process, in virtual time. The same scenario gives the same outcome.
RunOutcome run_sim(const Scenario& scenario, const RunOptions& options);

/// One attempt. Nothing if it moved trains as single packets, and they could have been parted.
std::optional<RunOutcome> try_sim(const Scenario& scenario, const RunOptions& options,
                                  const TrainSettings& trains);

}  // namespace tiernet
