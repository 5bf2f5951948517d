#pragma once

#include <algorithm>
#include <array>
#include <filesystem>
#include <memory>
#include <string>
#include <utility>

#include "orchestrator/scenario/workload/trace.hpp"
#include "orchestrator/scenario/workload/writes.hpp"

// What the scan of a trace and its replay share.

namespace tiernet::input {

inline std::string file_name_of(const Setting& request_class) {
  return std::filesystem::path(request_class["trace"].text).filename().string();
}

/// A trace's rows, as the class's `writes` and the catalog's `size` make them.
class TraceRows {
 public:
  /// Both must outlive it.
  TraceRows(const Setting& request_class, const ScannedTrace& trace)
      : reader_(open_trace(request_class, trace.files)),
        mode_(read_write_mode(request_class)),
        takes_ranges_(trace.takes_sizes) {}

  bool next(TraceRow& row) {
    do {
      row.operation = Operation::read;
      if (!reader_->next(row)) return false;
    } while (row.operation != Operation::read && !apply_mode(row));
    if (row.range.length > 0) [[unlikely]]
      apply_range(row);
    return true;
  }

  [[nodiscard]] const TraceReader& reader() const { return *reader_; }
  /// Writes and deletes so far that have become reads, or were left out.
  [[nodiscard]] std::uint64_t changed() const { return changed_; }
  [[nodiscard]] std::uint64_t ranges() const { return ranges_; }

 private:
  bool apply_mode(TraceRow& row) {
    if (mode_ == WriteMode::through && row.operation == Operation::write)
      row.operation = Operation::write_through;
    if (mode_ == WriteMode::invalidate || mode_ == WriteMode::through) return true;
    ++changed_;
    row.operation = Operation::read;
    row.ttl = {};
    return mode_ == WriteMode::as_reads;
  }

  void apply_range(TraceRow& row) {
    ++ranges_;
    row.size = std::max(row.size, row.range.first + row.range.length);
    if (!takes_ranges_) row.range = {};
  }

  std::unique_ptr<TraceReader> reader_;
  WriteMode mode_;
  bool takes_ranges_;
  std::uint64_t changed_ = 0;
  std::uint64_t ranges_ = 0;
};

/// Gives NumberedRow::who.
class RequesterNumbering {
 public:
  /// Set in the hash of a row that has no client.
  static constexpr std::uint32_t kAnonymous = 1;

  RequesterNumbering(const NodeFinder& nodes, bool names_nodes)
      : nodes_(nodes), names_nodes_(names_nodes) {}

  /// Throws an InputError for an unknown node.
  std::uint32_t operator()(const TraceRow& row) {
    if (names_nodes_) return node_named(row.node);
    const std::string_view client = row.node.empty() ? row.client : row.node;
    if (!client.empty()) {
      return static_cast<std::uint32_t>(scramble(stable_hash(client))) & ~kAnonymous;
    }
    return static_cast<std::uint32_t>(scramble(stable_hash(row.object.text) ^ row.object.number)) |
           kAnonymous;
  }

 private:
  /// Most names are short enough to be their own key in a small cache.
  NodeId node_named(std::string_view name) {
    if (name.size() >= sizeof(std::uint64_t)) return nodes_.require(name);
    std::uint64_t packed = 1;
    for (const char letter : name) packed = packed << 8 | static_cast<std::uint8_t>(letter);
    auto& [key, node] = recent_[packed % recent_.size()];
    if (key != packed) node = nodes_.require(name);
    key = packed;
    return node;
  }

  const NodeFinder& nodes_;
  bool names_nodes_;
  std::array<std::pair<std::uint64_t, NodeId>, 1021> recent_{};
};

}  // namespace tiernet::input
