#pragma once

#include <cstddef>
#include <filesystem>
#include <span>
#include <string>
#include <vector>

#include "orchestrator/scenario/text/table.hpp"

namespace tiernet::input {

/// How a file's table is written.
struct TableLayout {
  char separator = ',';
  std::size_t lines_before_rows = 0;
  std::size_t width = 0;
  std::vector<std::string> header;  ///< Empty if there is none.
  std::vector<Table::Found> columns;
};

/// Where each of `columns` is in `header`.
std::vector<Table::Found> match_columns(std::span<const Column> columns,
                                        std::span<const std::string> header);

/// Works the layout out from the first lines, or throws an InputError that says what is missing.
TableLayout detect_layout(const std::filesystem::path& file, std::span<const Column> columns);

}  // namespace tiernet::input
