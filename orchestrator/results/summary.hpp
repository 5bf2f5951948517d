#pragma once

#include <string>

#include "orchestrator/results/run_record.hpp"
#include "orchestrator/results/totals.hpp"

namespace tiernet {

/// The text of summary.json.
std::string summarise(const RunRecord& record, const Scenario& scenario, const RunOutcome& outcome,
                      const RunTotals& totals);

}  // namespace tiernet
