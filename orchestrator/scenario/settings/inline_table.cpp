#include <algorithm>

#include <fmt/core.h>

#include "orchestrator/scenario/settings/document.hpp"
#include "orchestrator/scenario/text/strings.hpp"

namespace tiernet::input {
namespace {

class InlineTable final : public Table {
 public:
  InlineTable(const Setting& rows, std::span<const Column> columns)
      : Table(columns), rows_(rows), joined_(columns.size()) {
    for (std::size_t column = 0; column < columns.size(); ++column) found_[column].field = column;
  }

  bool next() override {
    if (read_ == rows_.children.size()) return false;
    const Setting& row = rows_.children[read_++];
    fields_.assign(columns_.size(), {});
    if (rows_.is_map()) fields_[0] = row.name;
    if (row.is_map()) {
      for (const Setting& value : row.children) fill(column_named(value), value);
    } else if (rows_.is_map()) {
      fill(1, row);
    } else {
      if (row.items().size() > columns_.size()) row.fail("the row has too many values");
      std::size_t column = 0;
      for (const Setting& value : row.items()) fill(column++, value);
    }
    for (std::size_t column = 0; column < columns_.size(); ++column) {
      if (columns_[column].required && fields_[column].empty()) {
        row.fail(fmt::format("'{}' is missing", columns_[column].name));
      }
    }
    return true;
  }

 private:
  [[nodiscard]] InputError error(std::string_view cause) const override {
    return (read_ == 0 ? rows_ : rows_.children[read_ - 1]).error(cause);
  }

  [[nodiscard]] std::size_t column_named(const Setting& value) const {
    std::vector<std::string> names;
    for (const Column& column : columns_) {
      if (std::ranges::find(column.headers, value.name) != column.headers.end()) {
        return names.size();
      }
      names.push_back(column.name);
    }
    value.fail("unknown key; " + suggest(value.name, names));
  }

  /// A list, such as the origins of an object, becomes one cell with an item on each line.
  void fill(std::size_t column, const Setting& value) {
    joined_[column].clear();
    for (const Setting& item : value.items()) joined_[column] += item.scalar() + "\n";
    fields_[column] = trim(joined_[column]);
  }

  const Setting& rows_;
  std::vector<std::string> joined_;
  std::size_t read_ = 0;
};

}  // namespace

std::unique_ptr<Table> open_table(const Setting& setting, std::span<const Column> columns) {
  if (setting.is_scalar()) return open_table(std::filesystem::path(setting.text), columns);
  return std::make_unique<InlineTable>(setting, columns);
}

}  // namespace tiernet::input
