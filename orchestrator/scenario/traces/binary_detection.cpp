// Tells the format of a binary trace by whether its first records make sense.
#include <algorithm>
#include <array>
#include <limits>
#include <utility>

#include <fmt/core.h>

#include "orchestrator/scenario/text/encoding.hpp"
#include "orchestrator/scenario/traces/binary_records.hpp"
#include "orchestrator/scenario/traces/trace_reader.hpp"

namespace tiernet::input {
namespace {

/// In nearly every record, time does not fall and the next request lies ahead or nowhere. A file
/// that is said to have this format may be unsorted, and leave the next request at 0.
bool looks_like_oracle(std::string_view start, bool is_named) {
  const std::size_t records = start.size() / kOracleRecord;
  std::size_t plausible = 0;
  std::uint64_t before = 0;
  for (std::size_t index = 0; index < records; ++index) {
    const char* record = start.data() + index * kOracleRecord;
    const auto next = static_cast<std::int64_t>(little_endian<8>(record + 16));
    const bool none = next == -1 || next == -2 || next == std::numeric_limits<std::int64_t>::max();
    const bool ahead = next >= (is_named ? 0 : static_cast<std::int64_t>(index) + 1) &&
                       next < std::int64_t{1} << 36;
    const std::uint64_t time = little_endian<4>(record);
    const bool in_order = time >= std::exchange(before, time);
    if ((none && is_named) || (in_order && (none || ahead))) ++plausible;
  }
  return records > 0 && plausible * 10 >= records * (is_named ? 8 : 9);
}

bool looks_like_vscsi(std::string_view start) {
  return std::ranges::any_of(std::array{kVscsi1, kVscsi2}, [&](const VscsiRecord& record) {
    std::size_t transfers = 0;
    for (std::size_t at = 0; at + record.width <= start.size(); at += record.width) {
      // 0x08 and 0x0a are the low bits of every READ and WRITE.
      const bool is_transfer = (start[at + record.command_at] & 0x1d) == 0x08;
      if (is_transfer && little_endian<4>(start.data() + at + record.length_at) % 512 == 0)
        ++transfers;
    }
    return record.fits(start) && 2 * transfers > start.size() / record.width;
  });
}

/// Whether every n-th number never falls while others do, as a time or a constant in records would.
bool has_fields(const std::vector<std::uint64_t>& numbers) {
  constexpr std::size_t kWidest = 16;
  constexpr std::size_t kFewestRecords = 16;
  for (std::size_t width = 2; width <= kWidest && width * kFewestRecords <= numbers.size();
       ++width) {
    std::vector<std::size_t> falls(width);
    for (std::size_t at = width; at < numbers.size(); ++at) {
      if (numbers[at] < numbers[at - width]) ++falls[at % width];
    }
    const auto [least, most] = std::ranges::minmax(falls);
    if (least == 0 && most * width * 5 > numbers.size()) return true;
  }
  return false;
}

/// Ids are mostly small, so in the right byte order their high bits are mostly 0.
template <std::size_t Width>
std::string_view byte_order_of_ids(std::string_view start) {
  constexpr std::uint64_t kSmall = std::uint64_t{1} << (Width == 4 ? 28 : 48);
  std::vector<std::uint64_t> big;
  std::vector<std::uint64_t> little;
  std::size_t small_big = 0;
  std::size_t small_little = 0;
  std::array<std::size_t, 2> zeros{};
  for (std::size_t at = 0; at + Width <= start.size(); at += Width) {
    const std::uint64_t as_big = big.emplace_back(big_endian<Width>(start.data() + at));
    const std::uint64_t as_little = little.emplace_back(little_endian<Width>(start.data() + at));
    if (as_big <= as_little && as_big < kSmall) ++small_big;
    if (as_little <= as_big && as_little < kSmall) ++small_little;
    if (as_big == 0) ++zeros[big.size() % 2];
  }
  // Were they twice as wide, every other one would be 0.
  const bool are_wider = std::ranges::max(zeros) >= std::max<std::size_t>(big.size() / 2, 3);
  if (are_wider || big.empty() || std::max(small_big, small_little) * 10 < big.size() * 8)
    return "";
  if (has_fields(small_big >= small_little ? big : little)) return "";
  return small_big >= small_little ? "be" : "le";
}

std::string_view format_by_content(std::string_view start) {
  if (looks_like_vscsi(start)) return "vscsi";
  if (looks_like_oracle(start, false)) return "oracle-general";
  if (const auto order = byte_order_of_ids<4>(start); !order.empty())
    return order == "be" ? "u32-be" : "u32-le";
  if (const auto order = byte_order_of_ids<8>(start); !order.empty())
    return order == "be" ? "u64-be" : "u64-le";
  return "";
}

}  // namespace

std::string_view detect_binary_format(const std::filesystem::path& file, std::string_view start,
                                      std::string_view named) {
  const std::string_view found = format_by_content(start);
  const bool named_oracle =
      named == "oracle-general" ||
      lower_case(file.filename().string()).find("oraclegeneral") != std::string::npos;
  if (named.empty() && named_oracle && found != "vscsi" && looks_like_oracle(start, true))
    return "oracle-general";
  if (named.empty() && (found.empty() || (named_oracle && found != "vscsi"))) {
    throw InputError(file.string(), 0,
                     "cannot tell the format of this binary file; set 'format' to oracle-general "
                     "or vscsi, or for "
                     "bare ids to u32-be, u32-le, u64-be or u64-le");
  }
  if (named.empty() || named == found) return found;
  // Any bytes are ids, so those are refused only if the file is plainly something else.
  const bool is_plainly_other =
      found == "vscsi" || (found == "oracle-general" && start.size() >= 8 * kOracleRecord) ||
      (start.size() >= 64 && looks_like_text(start) && start.find('\0') == std::string_view::npos);
  const bool makes_sense = named.starts_with('u') ? !is_plainly_other
                           : named == "vscsi"     ? kVscsi1.fits(start) || kVscsi2.fits(start)
                                              : found != "vscsi" && looks_like_oracle(start, true);
  if (makes_sense) return named;
  throw InputError(file.string(), 0,
                   fmt::format("its values make no sense as {}; {}", named,
                               found.empty() ? "leave 'format' out, or set another"
                                             : fmt::format("it looks like 'format: {}'", found)));
}

}  // namespace tiernet::input
