#pragma once

#include <filesystem>
#include <string_view>

#include "orchestrator/results/comparison.hpp"

// A report is drawn from stored files alone, so `tiernet report` makes the same one later.

namespace tiernet {

/// `run` has a summary.
void write_run_report(const StoredRun& run);

/// The runs are in subfolders of `folder`.
void write_comparison_report(const Comparison& comparison, const std::filesystem::path& folder);

/// The page of report/, with its style and scripts, before and after the place for the data. CMake
/// generates both.
extern const std::string_view kReportPageStart;
extern const std::string_view kReportPageEnd;

}  // namespace tiernet
