#pragma once

#include "orchestrator/results/run_record.hpp"

namespace tiernet {

/// The figures go to standard output; warnings and the cause of a failure to standard error.
void print_run(const StoredRun& run);

}  // namespace tiernet
