#include "orchestrator/scenario/workload/trace_formats.hpp"

#include <algorithm>
#include <utility>

#include "orchestrator/scenario/text/bytes.hpp"
#include "orchestrator/scenario/text/encoding.hpp"
#include "orchestrator/scenario/text/table.hpp"
#include "orchestrator/scenario/workload/catalog.hpp"
#include "orchestrator/scenario/workload/logs.hpp"

namespace tiernet::input {
namespace {

enum TraceColumn : std::uint8_t {
  object_column,
  time_column,
  date_column,
  size_column,
  node_column,
  client_column
};

/// A column that the user names by its header, or by its number from 1.
Column chosen_column(std::string name, const std::string& written, const Setting& blamed) {
  const auto number = to_unsigned(written);
  if (number == 0U) blamed.fail("columns are numbered from 1");
  return {std::move(name), {written}, true, number ? std::optional(*number - 1) : std::nullopt};
}

struct RowFilter {
  std::size_t column = 0;
  std::vector<std::string> values;
  bool keeps = true;

  [[nodiscard]] bool passes(const Table& table) const {
    return keeps == std::ranges::any_of(values, [&](const std::string& value) {
             return same_ignoring_case(value, table.cell(column));
           });
  }
};

struct TraceColumns {
  std::vector<Column> columns{
      {"object", object_headers(), true},
      {"time",
       {"time", "timestamp", "ts", "t", "datetime", "date_time", "clock_time", "arrival",
        "arrival_time", "request_time"}},
      {"date", {"date"}},
      {"size", {"size", "object_size", "obj_size", "bytes", "length", "content_length"}},
      {"node", {"node", "node_id", "consumer", "receiver", "requester", "at"}},
      {"client", {"client", "client_id", "client_ip", "user", "user_id", "host", "ip"}},
  };
  std::vector<RowFilter> filters;

  explicit TraceColumns(const Setting& request_class) {
    for (Column& column : columns) {
      const Setting& chosen = request_class["columns"][column.name];
      if (chosen.text == "none" && !column.required) {
        column.headers.clear();
      } else if (chosen.given()) {
        column = chosen_column(column.name, chosen.text, chosen);
      }
    }
    for (const std::string_view key : {"where", "unless"}) {
      for (const Setting& test : request_class[key].children) add_filter(test, key == "where");
    }
  }

  void add_filter(const Setting& test, bool keeps) {
    RowFilter& filter = filters.emplace_back(RowFilter{.column = columns.size(), .keeps = keeps});
    for (const Setting& value : test.items()) filter.values.push_back(value.scalar());
    if (filter.values.empty()) test.expected("a value or a list of values");
    columns.push_back(chosen_column(test.name, test.name, test));
    columns.back().may_be_empty = true;
  }
};

/// The time, the date, or both if a table has a time of day beside its dates.
std::string_view time_cell(const Table& table, std::string& joined) {
  const std::string_view time = table.cell(time_column);
  const std::string_view date = table.cell(date_column);
  if (date.empty()) return time;
  if (!table.has(time_column)) return date;
  const bool is_time_of_day = time.substr(0, 3).find(':') != std::string_view::npos;
  return is_time_of_day ? joined.assign(date).append(" ").append(time) : time;
}

class TableTrace final : public TraceReader {
 public:
  TableTrace(std::unique_ptr<Table> table, std::vector<RowFilter> filters,
             const Setting& request_class, DateOrder order)
      : table_(std::move(table)), filters_(std::move(filters)) {
    has_times = (table_->has(time_column) || table_->has(date_column)) &&
                !request_class["interval"].given();
    has_sizes = table_->has(size_column);
    has_nodes = table_->has(node_column);
    const Setting& unit = request_class["time_unit"];
    times_ = TimeParser(unit.given() ? unit.text : table_->unit(time_column),
                        table_->decimal_mark(time_column), order);
  }

  bool next(TraceRow& row) override {
    const Table& table = *table_;
    do {
      if (!table_->next()) return false;
    } while (!passes());
    row.object = ObjectName::parse(table.cell(object_column));
    row.node = table.cell(node_column);
    row.client = table.cell(client_column);
    if (has_times)
      row.time =
          table.read(time_column, [&](auto) { return times_.parse(time_cell(table, joined_)); });
    if (has_sizes) row.size = read_size_cell(table, size_column);
    return true;
  }

  [[nodiscard]] InputError error(std::string_view cause) const override {
    return table_->error(cause);
  }

 private:
  [[nodiscard]] bool passes() const {
    return filters_.empty() || std::ranges::all_of(filters_, [&](const RowFilter& filter) {
             return filter.passes(*table_);
           });
  }

  std::unique_ptr<Table> table_;
  std::vector<RowFilter> filters_;
  TimeParser times_;
  std::string joined_;
};

bool is_binary_format(std::string_view format) {
  return format == "oracle-general" || format.starts_with("u32-");
}

std::unique_ptr<Table> open_rows(const Setting& request_class, std::string_view format,
                                 std::span<const Column> columns) {
  if (format == "table") return open_table(request_class["trace"].text, columns);
  return open_log(request_class, format, columns);
}

/// Dates such as 01/02/2024 are read as the first row that proves an order has them.
DateOrder find_date_order(const Setting& request_class, std::string_view format) {
  if (const Setting& stated = request_class["dates"]; stated.given()) {
    return stated.text == "day-first" ? DateOrder::day_first : DateOrder::month_first;
  }
  if (request_class["interval"].given()) return DateOrder::unknown;
  const auto table = open_rows(request_class, format, TraceColumns(request_class).columns);
  std::string joined;
  while (table->next() && has_date_order(time_cell(*table, joined))) {
    const DateOrder order = date_order_of(time_cell(*table, joined));
    if (order != DateOrder::unknown) return order;
  }
  return DateOrder::unknown;
}

}  // namespace

TraceFormat detect_trace_format(const Setting& request_class) {
  const Setting& file = request_class["trace"];
  TraceFormat format{request_class["format"].text};
  if (format.name.empty()) {
    const std::string start = first_bytes(file.text, 24'000);
    format.name = looks_like_text(start) ? std::string(detect_text_format(file.text))
                                         : detect_binary_format(file, start);
  }
  if (is_binary_format(format.name)) {
    request_class.forbid({"columns", "where", "unless", "time_unit", "dates"},
                         "this is for a trace in text, and the format here is " + format.name);
  } else {
    format.dates = find_date_order(request_class, format.name);
  }
  return format;
}

std::unique_ptr<TraceReader> open_trace(const Setting& request_class, const TraceFormat& format) {
  if (is_binary_format(format.name))
    return open_binary_trace(request_class["trace"].text, format.name);
  TraceColumns wanted(request_class);
  return std::make_unique<TableTrace>(open_rows(request_class, format.name, wanted.columns),
                                      std::move(wanted.filters), request_class, format.dates);
}

}  // namespace tiernet::input
