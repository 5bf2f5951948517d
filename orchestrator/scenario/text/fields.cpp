#include "orchestrator/scenario/text/fields.hpp"

#include <algorithm>
#include <optional>

#include "orchestrator/scenario/text/strings.hpp"

namespace tiernet::input {
namespace {

/// Takes the quoted text that leads `rest`, if it is closed.
std::optional<std::string_view> take_quoted(std::string_view& rest, std::string& storage) {
  const std::size_t start = storage.size();
  do {
    const std::size_t close = rest.find('"', 1);
    if (close == std::string_view::npos) return std::nullopt;
    storage.append(rest.substr(1, close));
    rest.remove_prefix(close + 1);
  } while (rest.starts_with('"'));
  storage.pop_back();
  return std::string_view(storage).substr(start);
}

[[gnu::noinline]] Split split_with_care(std::string_view rest, char separator,
                                        std::vector<std::string_view>& fields,
                                        std::string& storage) {
  const std::string_view ends = separator == ' ' ? " \t" : std::string_view(&separator, 1);
  const std::string_view padding = separator == '\t' ? " " : " \t";
  if (separator == ' ') rest = trim(rest);
  storage.clear();
  storage.reserve(rest.size());  // So that the views into it last.
  while (true) {
    rest.remove_prefix(std::min(rest.find_first_not_of(padding), rest.size()));
    std::optional<std::string_view> quoted;
    if (rest.starts_with('"')) {
      quoted = take_quoted(rest, storage);
      if (!quoted) return Split::open_quote;
    }
    const std::size_t end = rest.find_first_of(ends);
    const std::string_view plain = trim(rest.substr(0, end));
    if (quoted && !plain.empty()) return Split::text_after_quote;
    fields.push_back(trim(quoted.value_or(plain)));
    if (end == std::string_view::npos) return Split::done;
    rest.remove_prefix(end + 1);
  }
}

/// False if the record is blank or has a quote.
bool split_at_blanks(std::string_view record, std::vector<std::string_view>& fields) {
  if (record.find('"') != std::string_view::npos) return false;
  const bool has_tabs = record.find('\t') != std::string_view::npos;
  for (record = trim(record); !record.empty();) {
    const std::size_t end =
        std::min(has_tabs ? record.find_first_of(" \t") : record.find(' '), record.size());
    if (end > 0) fields.push_back(trim(record.substr(0, end)));
    record.remove_prefix(std::min(end + 1, record.size()));
  }
  return !fields.empty();
}

void split_at_text(std::string_view record, std::string_view separator,
                   std::vector<std::string_view>& fields) {
  for (std::size_t end = 0; (end = record.find(separator)) != std::string_view::npos;) {
    fields.push_back(trim(record.substr(0, end)));
    record.remove_prefix(end + separator.size());
  }
  fields.push_back(trim(record));
}

}  // namespace

[[gnu::flatten]] Split split_fields(std::string_view record, std::string_view between,
                                    std::vector<std::string_view>& fields, std::string& storage) {
  fields.clear();
  if (between.size() > 1) {
    split_at_text(record, between, fields);
    return Split::done;
  }
  const char separator = between[0];
  if (separator == ' ') {
    return split_at_blanks(record, fields) ? Split::done
                                           : split_with_care(record, separator, fields, storage);
  }
  const char* start = record.data();
  for (const char& letter : record) {
    if (letter == '"') {
      fields.clear();
      return split_with_care(record, separator, fields, storage);
    }
    if (letter != separator) continue;
    fields.push_back(trim({start, &letter}));
    start = &letter + 1;
  }
  fields.push_back(trim({start, record.data() + record.size()}));
  return Split::done;
}

}  // namespace tiernet::input
