#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

namespace tiernet::input {

/// As a separator: the line is one field.
inline constexpr std::string_view kNoSeparator = "\n";

enum class Split : std::uint8_t { done, open_quote, text_after_quote };

/// Cuts a record into trimmed fields, by the quoting rules of CSV. A space `between` them stands
/// for any run of blanks. One of several characters, such as "::", knows no quotes. The fields
/// point into `record` or `storage`.
Split split_fields(std::string_view record, std::string_view between,
                   std::vector<std::string_view>& fields, std::string& storage);

}  // namespace tiernet::input
