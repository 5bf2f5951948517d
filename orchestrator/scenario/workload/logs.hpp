#pragma once

#include <filesystem>
#include <memory>
#include <span>
#include <string_view>

#include "orchestrator/scenario/settings/setting.hpp"
#include "orchestrator/scenario/text/table.hpp"

namespace tiernet::input {

/// "access-log", "squid" or "youtube" if the file starts as such a log, and otherwise "table".
std::string_view detect_text_format(const std::filesystem::path& file);

/// A log as a table with fixed headers, so that columns and filters work as for any other.
std::unique_ptr<Table> open_log(const Setting& request_class, std::string_view format,
                                std::span<const Column> columns);

}  // namespace tiernet::input
