#include "orchestrator/scenario/traces/operations.hpp"

#include <algorithm>
#include <array>

#include "orchestrator/scenario/text/strings.hpp"

namespace tiernet::input {

RowKind kind_of_operation(std::string_view word) {
  // A '*' stands for any ending, as in GET_LEASE or putChunk.Permanent.
  constexpr std::array<std::pair<RowKind, std::string_view>, 4> kWords{{
      {RowKind::read, "r get* read* mget gat gats lookup fetch"},
      {RowKind::write,
       "w set* put* write* mset add replace cas append prepend incr* decr* update insert copy*"},
      {RowKind::remove, "del delete* remove unlink invalidate purge trim discard"},
      {RowKind::skip, "head head.* skip"},
  }};
  std::string text = lower_case(word);
  if (text.starts_with("rest.")) text.erase(0, 5);
  const auto fits = [&](std::string_view known) {
    return known.ends_with('*') ? text.starts_with(known.substr(0, known.size() - 1))
                                : text == known;
  };
  for (const auto& [kind, words] : kWords) {
    if (std::ranges::any_of(split_words(words), fits)) return kind;
  }
  return RowKind::unknown;
}

OperationNames::OperationNames(const Setting& operations, const TraceLayout& layout) {
  for (const Setting& kind : operations.children) {
    for (const Setting& code : kind.items())
      given_.emplace_back(code.scalar(), kind_of_operation(kind.name));
  }
  for (const std::string_view entry : split_words(layout.operations)) {
    const auto sides = split_at(entry, '=');
    given_.emplace_back(sides[0], kind_of_operation(sides[1]));
  }
}

RowKind OperationNames::operator()(std::string_view cell) {
  constexpr std::size_t kMostRemembered = 32;
  for (const auto& [text, kind] : seen_) {
    if (text == cell) return kind;
  }
  // A data frame writes the code 1 as 1.0.
  const std::string_view code = cell.ends_with(".0") ? cell.substr(0, cell.size() - 2) : cell;
  const auto given = std::ranges::find_if(
      given_, [&](const auto& each) { return same_ignoring_case(each.first, code); });
  const RowKind kind = given != given_.end() ? given->second : kind_of_operation(cell);
  if (seen_.size() < kMostRemembered) seen_.emplace_back(cell, kind);
  return kind;
}

}  // namespace tiernet::input
