#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <variant>
#include <vector>

namespace tiernet {

/// A table on its way to a CSV file. The names of its columns are those of the first row.
class ResultTable {
 public:
  /// std::monostate leaves the cell empty.
  using Cell = std::variant<std::monostate, std::string, std::uint64_t, double>;

  class Row {
   public:
    Row& add(std::string_view column, Cell cell);

    /// Adds a column for each member of a group of counters.
    template <class Group>
    Row& add_all(const Group& counters) {
      for (const auto& member : Group::kMembers) add(member.name, counters.*member.value);
      return *this;
    }

   private:
    friend ResultTable;
    std::vector<std::string> columns_;
    std::vector<Cell> cells_;
  };

  ResultTable() = default;
  /// Takes the columns from `example`, for a table that may have no rows.
  explicit ResultTable(const Row& example);

  void add(const Row& row);
  [[nodiscard]] const std::string& csv() const { return csv_; }

 private:
  std::string csv_;
};

/// Quotes as RFC 4180 says. Text that a spreadsheet would run as a formula gets an apostrophe in
/// front, and so does text that starts with one, so that a reader can always take it off again.
std::string csv_field(std::string_view text);

}  // namespace tiernet
