#pragma once

#include <span>
#include <vector>

#include "orchestrator/scenario/traces/trace_reader.hpp"
#include "orchestrator/scenario/workload/catalog.hpp"
#include "orchestrator/scenario/workload/source.hpp"

namespace tiernet::input {

/// A row with its names turned into numbers.
struct NumberedRow {
  Time time{};  ///< With an `interval`, its place in the file.
  ObjectId object = 0;
  std::uint32_t who = 0;  ///< A NodeId if the trace names its nodes, and otherwise a hash.
};

/// Keeps a share of the keys, and every row of each.
class KeyFilter {
 public:
  KeyFilter() = default;
  KeyFilter(double share, std::uint64_t seed) : share_(share), seed_(seed) {}

  [[nodiscard]] bool keeps(const ObjectName& key) const {
    return share_ == 1 ||
           Random(seed_ ^ stable_hash(key.text) ^ scramble(key.number)).chance(share_);
  }

 private:
  double share_ = 1;
  std::uint64_t seed_ = 0;
};

/// What a first pass over a trace found. Times are on the file's own clock.
struct ScannedTrace {
  std::vector<TraceFile> files;
  bool names_nodes = false;
  KeyFilter filter;
  std::uint64_t rows = 0;  ///< That the filter keeps. A row here is one read, write or delete.
  std::uint64_t writes = 0;
  std::uint64_t deletes = 0;
  /// Whether it only reads whole objects that never expire.
  bool is_plain = true;
  bool takes_sizes =
      true;  ///< False if `catalog.size` replaces its sizes, and with them its ranges.
  std::uint64_t largest_written = 0;  ///< No version that it makes is larger.
  std::vector<std::string> first_rows;
  std::optional<std::uint64_t> bytes;  ///< Of the reads.
  std::uint64_t rows_read = 0;
  std::uint64_t reads_read = 0;
  std::uint64_t bytes_read = 0;
  std::uint64_t last_kept = 0;  ///< The place in the file of the last of `rows`.
  Time earliest{};
  Time latest{};
  Duration disorder{};  ///< The most by which a row is earlier than one above it.
  Time zero{};          ///< The file's time at which the class starts.
  /// The rows of a short, plain trace, which then need not be parsed twice. Empty for any other.
  std::vector<NumberedRow> kept;

  [[nodiscard]] double kept_share() const {
    return rows == rows_read ? 1 : static_cast<double>(rows) / static_cast<double>(rows_read);
  }
};

/// Checks every row, and tells the catalog of the objects and their sizes.
ScannedTrace scan_trace(const Setting& request_class, const NodeFinder& nodes,
                        CatalogBuilder& catalog, std::uint64_t sample_seed, Notes& notes);

/// Sets `zero` for traces that have a wall clock. Those that overlap stay in step.
void align_clocks(std::span<ScannedTrace*> traces);

/// A long trace is read again for every stream, so memory does not grow with the rows.
PreparedClass prepare_trace(const ClassInputs& inputs, ScannedTrace scanned,
                            const CatalogBuilder& catalog);

}  // namespace tiernet::input
