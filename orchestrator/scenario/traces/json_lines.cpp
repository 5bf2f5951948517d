// One JSON object a line, as a table.
#include <algorithm>
#include <array>
#include <charconv>
#include <set>

#include <fmt/format.h>
#include <simdjson.h>

#include "orchestrator/scenario/text/layout.hpp"
#include "orchestrator/scenario/text/lines.hpp"
#include "orchestrator/scenario/text/strings.hpp"
#include "orchestrator/scenario/traces/logs.hpp"

namespace tiernet::input {
namespace {

using JsonPath = std::vector<std::string>;

/// Parses the lines of a file in turn.
class JsonRows {
 public:
  explicit JsonRows(const std::filesystem::path& file) : lines_(file) {}

  /// The object lasts until the next call.
  bool next(simdjson::dom::object& row) {
    while (const auto read = lines_.next()) {
      const std::string_view line = trim(*read);
      if (line.empty() || line[0] == '#') continue;
      padded_.assign(line).append(simdjson::SIMDJSON_PADDING, ' ');
      if (const auto error = parser_.parse(padded_.data(), line.size(), false).get(row)) {
        lines_.fail(fmt::format("expected one JSON object on each line, found {}: {}",
                                in_quotes(line), simdjson::error_message(error)));
      }
      return true;
    }
    return false;
  }

  [[nodiscard]] const LineReader& lines() const { return lines_; }

 private:
  LineReader lines_;
  std::string padded_;
  simdjson::dom::parser parser_;
};

/// The paths of the values in the first lines, in the order of their first appearance.
class JsonPaths {
 public:
  explicit JsonPaths(const std::filesystem::path& file) {
    constexpr int kLinesRead = 1000;
    JsonRows rows(file);
    simdjson::dom::object row;
    for (int line = 0; line < kLinesRead && rows.next(row); ++line) add(row);
  }

  std::vector<JsonPath> all;

 private:
  void add(simdjson::dom::object object) {
    constexpr std::size_t kDeepest = 8;
    constexpr std::size_t kMostPaths = 1000;
    for (const auto [key, value] : object) {
      path_.emplace_back(key);
      if (simdjson::dom::object inner; value.get(inner) == simdjson::SUCCESS) {
        if (path_.size() < kDeepest) add(inner);
      } else if (all.size() < kMostPaths && known_.insert(path_).second) {
        all.push_back(path_);
      }
      path_.pop_back();
    }
  }

  JsonPath path_;
  std::set<JsonPath> known_;
};

class JsonTable final : public Table {
 public:
  JsonTable(const std::filesystem::path& file, std::span<const Column> columns)
      : Table(columns), paths_(JsonPaths(file).all), rows_(file), digits_(columns.size()) {
    std::vector<std::string> last_keys;
    for (const JsonPath& path : paths_) {
      header_.push_back(fmt::to_string(fmt::join(path, ".")));
      // An HTTP header such as Date or Host is seldom what a role of that name means.
      const bool is_http_header =
          path.size() > 1 && lower_case(path[path.size() - 2]).ends_with("headers");
      last_keys.push_back(is_http_header ? "" : path.back());
    }
    found_ = match_columns(columns, header_);
    const std::vector<Found> by_last_key = match_columns(columns, last_keys);
    for (std::size_t column = 0; column < columns.size(); ++column) {
      if (!has(column)) found_[column] = by_last_key[column];
      found_[column].mark = DecimalMark::point;
    }
    if (const auto cause = missing_column(columns, found_, header_)) {
      throw InputError(file.string(), 0,
                       *cause + ". Name the values with 'columns', as in {object: request.uri}");
    }
    fields_.resize(paths_.size());
  }

  bool next() override {
    for (simdjson::dom::object row; rows_.next(row); ++other_lines_) {
      bool is_request = true;
      for (std::size_t column = 0; column < columns_.size(); ++column) {
        if (const std::size_t field = field_of(column); field < paths_.size()) {
          fields_[field] = text_at(row, paths_[field], digits_[column]);
        }
        if (columns_[column].required && !columns_[column].may_be_empty && cell(column).empty())
          is_request = false;
      }
      if (is_request) return true;
    }
    return false;
  }

  [[nodiscard]] InputError error(std::string_view cause) const override {
    return {rows_.lines().file(), rows_.lines().line(), cause};
  }

 private:
  using Digits = std::array<char, 32>;

  /// A list stands for its first item, as where Caddy logs a header.
  static std::string_view text_at(simdjson::dom::object row, const JsonPath& path, Digits& digits) {
    auto value = row.at_key(path[0]);
    for (const std::string& key : std::span(path).subspan(1)) value = value.at_key(key);
    if (value.is_array()) value = value.at(0);
    const auto written = [&](auto number) {
      return std::string_view(digits.data(),
                              std::to_chars(digits.begin(), digits.end(), number).ptr);
    };
    if (std::string_view text; value.get(text) == simdjson::SUCCESS) return trim(text);
    if (std::uint64_t whole = 0; value.get(whole) == simdjson::SUCCESS) return written(whole);
    if (std::int64_t whole = 0; value.get(whole) == simdjson::SUCCESS) return written(whole);
    if (double number = 0; value.get(number) == simdjson::SUCCESS) return written(number);
    if (bool flag = false; value.get(flag) == simdjson::SUCCESS) return flag ? "true" : "false";
    return {};
  }

  std::vector<JsonPath> paths_;  ///< By field.
  JsonRows rows_;
  std::vector<Digits> digits_;  ///< By column.
};

}  // namespace

std::unique_ptr<Table> open_json_lines(const std::filesystem::path& file,
                                       std::span<const Column> columns) {
  return std::make_unique<JsonTable>(file, columns);
}

}  // namespace tiernet::input
