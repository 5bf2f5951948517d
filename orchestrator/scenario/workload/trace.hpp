#pragma once

#include <span>

#include "orchestrator/scenario/workload/catalog.hpp"
#include "orchestrator/scenario/workload/source.hpp"
#include "orchestrator/scenario/workload/trace_formats.hpp"

namespace tiernet::input {

/// What a first pass over a trace found. Times are on the file's own clock.
struct ScannedTrace {
  TraceFormat format;
  bool names_nodes = false;
  std::uint64_t rows = 0;
  std::optional<std::uint64_t> bytes;
  Time earliest{};
  Time latest{};
  Duration disorder{};  ///< The most by which a row is earlier than one above it.
  Time zero{};          ///< The file's time at which the class starts.
};

/// Checks every row, and tells the catalog of the objects and their sizes.
ScannedTrace scan_trace(const Setting& request_class, const NodeFinder& nodes,
                        CatalogBuilder& catalog, Notes& notes);

/// Sets `zero` for traces that have a wall clock. Those that overlap stay in step.
void align_clocks(std::span<ScannedTrace*> traces);

/// The class reads its file again for every stream, so memory does not grow with the rows.
PreparedClass prepare_trace(const ClassInputs& inputs, const ScannedTrace& trace);

}  // namespace tiernet::input
