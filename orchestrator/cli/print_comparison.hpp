#pragma once

#include <filesystem>

#include "orchestrator/results/comparison.hpp"

namespace tiernet {

/// The table goes to standard output; failed runs and warnings to standard error.
void print_comparison(const Comparison& comparison, const std::filesystem::path& folder);

}  // namespace tiernet
