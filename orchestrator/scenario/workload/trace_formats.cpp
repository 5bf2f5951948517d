#include "orchestrator/scenario/workload/trace_formats.hpp"

#include <algorithm>
#include <utility>

#include "orchestrator/scenario/text/table.hpp"
#include "orchestrator/scenario/text/times.hpp"
#include "orchestrator/scenario/workload/catalog.hpp"

namespace tiernet::input {
namespace {

enum TraceColumn : std::uint8_t {
  object_column,
  time_column,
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
        "arrival_time", "request_time", "date"}},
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

class TableTrace final : public TraceReader {
 public:
  TableTrace(std::unique_ptr<Table> table, std::vector<RowFilter> filters,
             const Setting& request_class, DateOrder order)
      : table_(std::move(table)), filters_(std::move(filters)) {
    has_times = table_->has(time_column) && !request_class["interval"].given();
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
      row.time = table.read(time_column, [&](auto cell) { return times_.parse(cell); });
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
};

/// Dates such as 01/02/2024 are read as the first row that proves an order has them.
DateOrder find_date_order(const Setting& request_class, std::span<const Column> columns) {
  if (const Setting& stated = request_class["dates"]; stated.given()) {
    return stated.text == "day-first" ? DateOrder::day_first : DateOrder::month_first;
  }
  const auto table = open_table(request_class["trace"].text, columns);
  while (table->has(time_column) && table->next() && has_date_order(table->cell(time_column))) {
    const DateOrder order = date_order_of(table->cell(time_column));
    if (order != DateOrder::unknown) return order;
  }
  return DateOrder::unknown;
}

}  // namespace

std::unique_ptr<TraceReader> open_trace(const Setting& request_class) {
  TraceColumns wanted(request_class);
  auto reader = std::make_unique<TableTrace>(
      open_table(request_class["trace"].text, wanted.columns), std::move(wanted.filters),
      request_class, find_date_order(request_class, wanted.columns));
  reader->format = "table";
  return reader;
}

}  // namespace tiernet::input
