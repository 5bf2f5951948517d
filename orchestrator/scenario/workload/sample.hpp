#pragma once

#include <span>

#include "orchestrator/scenario/workload/trace.hpp"

// Sampling by key, after Waldspurger et al., "Efficient MRC Construction with SHARDS". A key is
// kept, with all its requests, if its hash is small enough. A cache of the same share of the
// capacity then has about the same miss ratio.

namespace tiernet::input {

/// The share that every class keeps, or 1.
double read_sample_share(const Setting& workload);

KeySample describe_sample(double share, std::span<ScannedTrace* const> traces,
                          const Setting& catalog);

}  // namespace tiernet::input
