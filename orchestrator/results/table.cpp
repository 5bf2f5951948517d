#include "orchestrator/results/table.hpp"

#include <charconv>
#include <utility>

#include <fmt/core.h>

namespace tiernet {
namespace {

bool needs_apostrophe(std::string_view text) {
  const std::size_t start = text.find_first_not_of(' ');
  if (start == std::string_view::npos) return false;
  if (std::string_view("=+-@\t\r\n'").find(text[start]) == std::string_view::npos) return false;
  double number = 0;
  const char* first = text.data();
  const char* end = first + text.size();
  const bool is_number = text.find_first_not_of("-.0123456789") == std::string_view::npos &&
                         std::from_chars(first, end, number).ptr == end;
  return !is_number;
}

struct CellWriter {
  std::string operator()(std::monostate /*empty*/) const { return {}; }
  std::string operator()(const std::string& text) const { return csv_field(text); }
  std::string operator()(std::uint64_t count) const { return std::to_string(count); }
  std::string operator()(double number) const { return fmt::format("{}", number); }
};

template <class Value>
void append_csv_line(std::string& csv, const std::vector<Value>& values) {
  for (std::size_t i = 0; i < values.size(); ++i) {
    if (i > 0) csv += ',';
    csv += std::visit(CellWriter{}, ResultTable::Cell(values[i]));
  }
  csv += '\n';
}

}  // namespace

ResultTable::Row& ResultTable::Row::add(std::string_view column, Cell cell) {
  columns_.emplace_back(column);
  cells_.push_back(std::move(cell));
  return *this;
}

ResultTable::ResultTable(const Row& example) { append_csv_line(csv_, example.columns_); }

void ResultTable::add(const Row& row) {
  if (csv_.empty()) append_csv_line(csv_, row.columns_);
  append_csv_line(csv_, row.cells_);
}

std::string csv_field(std::string_view text) {
  std::string field = needs_apostrophe(text) ? "'" : "";
  for (const char letter : text) field.append(letter == '"' ? 2 : 1, letter);
  // Some spreadsheets split at semicolons and tabs too.
  const bool plain = text.find_first_of(",\"\r\n;\t") == std::string_view::npos;
  return plain ? field : '"' + field + '"';
}

}  // namespace tiernet
