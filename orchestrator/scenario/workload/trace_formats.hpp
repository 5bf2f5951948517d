#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <string>
#include <string_view>

#include "orchestrator/scenario/settings/setting.hpp"
#include "orchestrator/scenario/text/times.hpp"
#include "orchestrator/scenario/workload/object_names.hpp"

namespace tiernet::input {

/// Its views last until the next row.
struct TraceRow {
  ObjectName object;
  Time time{};             ///< On the file's own clock.
  std::uint64_t size = 0;  ///< 0 if the row shows none.
  std::string_view node;
  std::string_view client;
};

/// The rows of a trace that pass its filters, in the order of the file.
class TraceReader {
 public:
  virtual ~TraceReader() = default;

  virtual bool next(TraceRow& row) = 0;
  /// Names the file and the row.
  [[nodiscard]] virtual InputError error(std::string_view cause) const = 0;

  /// Now and then, the keys of the rows after the present one, where they cost nothing to find out.
  std::span<const std::uint64_t> upcoming;
  bool has_times = false;
  bool has_sizes = false;
  bool has_nodes = false;
};

/// What must be known of a trace before its first row can be read.
struct TraceFormat {
  std::string name;  ///< A value of the key `format`.
  DateOrder dates = DateOrder::unknown;
};

TraceFormat detect_trace_format(const Setting& request_class);
/// Opens the trace of a class of the workload.
std::unique_ptr<TraceReader> open_trace(const Setting& request_class, const TraceFormat& format);

/// Tells "oracle-general", "u32-be" and "u32-le" apart by the name and the start of the file.
std::string detect_binary_format(const Setting& file, std::string_view start);
std::unique_ptr<TraceReader> open_binary_trace(const std::string& file, std::string_view format);

}  // namespace tiernet::input
