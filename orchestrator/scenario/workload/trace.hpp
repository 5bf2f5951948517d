#pragma once

#include <span>
#include <vector>

#include "orchestrator/scenario/workload/catalog.hpp"
#include "orchestrator/scenario/workload/source.hpp"
#include "orchestrator/scenario/workload/trace_formats.hpp"

namespace tiernet::input {

/// A row with its names turned into numbers.
struct NumberedRow {
  Time time{};
  ObjectId object = 0;
  std::uint32_t who = 0;  ///< A NodeId if the trace names its nodes, and otherwise a hash.
};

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
  /// The rows of a short trace, which then need not be parsed twice. Empty for a longer one.
  std::vector<NumberedRow> kept;
};

/// Checks every row, and tells the catalog of the objects and their sizes.
ScannedTrace scan_trace(const Setting& request_class, const NodeFinder& nodes,
                        CatalogBuilder& catalog, Notes& notes);

/// Sets `zero` for traces that have a wall clock. Those that overlap stay in step.
void align_clocks(std::span<ScannedTrace*> traces);

/// A long trace is read again for every stream, so memory does not grow with the rows.
PreparedClass prepare_trace(const ClassInputs& inputs, ScannedTrace scanned,
                            const CatalogBuilder& catalog);

}  // namespace tiernet::input
