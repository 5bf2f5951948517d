#include <algorithm>
#include <array>
#include <cstring>
#include <limits>
#include <utility>

#include <endian.h>
#include <fmt/core.h>

#include "orchestrator/scenario/text/bytes.hpp"
#include "orchestrator/scenario/workload/trace_formats.hpp"

namespace tiernet::input {
namespace {

constexpr std::size_t kOracleRecord = 24;
constexpr std::size_t kRawRecord = 4;

template <std::size_t Width>
std::uint64_t little_endian(const char* bytes) {
  std::uint64_t value = 0;
  std::memcpy(&value, bytes, Width);
  return le64toh(value);
}

TraceRow decode_oracle(const char* record) {
  return {.object = {little_endian<8>(record + 4)},
          .time = std::chrono::seconds(little_endian<4>(record)),
          .size = little_endian<4>(record + 12)};
}

TraceRow decode_little(const char* record) { return {{little_endian<4>(record)}}; }

TraceRow decode_big(const char* record) {
  return {{__builtin_bswap32(static_cast<std::uint32_t>(little_endian<4>(record)))}};
}

template <std::size_t Width, TraceRow (*Decode)(const char*)>
class BinaryTrace final : public TraceReader {
 public:
  explicit BinaryTrace(std::string file) : file_(std::move(file)), source_(open_bytes(file_)) {
    has_times = has_sizes = Width == kOracleRecord;
  }

  bool next(TraceRow& row) override {
    if (unread_.empty()) unread_ = std::span(buffer_).first(source_->read(buffer_));
    if (unread_.empty()) return false;
    ++record_;
    if (unread_.size() < Width) {
      throw error(fmt::format("the file ends after {} of its {} bytes", unread_.size(), Width));
    }
    row = Decode(unread_.data());
    unread_ = unread_.subspan(Width);
    upcoming = {};
    if (record_ % keys_.size() == 0) look_ahead();
    return true;
  }

  [[nodiscard]] InputError error(std::string_view cause) const override {
    return {file_, 0, fmt::format("record {}: {}", record_, cause)};
  }

 private:
  void look_ahead() {
    const std::size_t count = std::min(keys_.size(), unread_.size() / Width);
    for (std::size_t index = 0; index < count; ++index) {
      keys_[index] = Decode(unread_.data() + index * Width).object.number;
    }
    upcoming = std::span(keys_).first(count);
  }

  std::string file_;
  std::unique_ptr<ByteSource> source_;
  std::vector<char> buffer_ = std::vector<char>(kOracleRecord * 4096);
  std::span<char> unread_;
  std::uint64_t record_ = 0;
  std::array<std::uint64_t, 32> keys_{};
};

/// In nearly every record, time does not fall and the next request lies ahead or nowhere.
bool looks_like_oracle(std::string_view start) {
  const std::size_t records = start.size() / kOracleRecord;
  std::size_t plausible = 0;
  Time before{};
  for (std::size_t index = 0; index < records; ++index) {
    const char* record = start.data() + index * kOracleRecord;
    const auto next = static_cast<std::int64_t>(little_endian<8>(record + 16));
    const bool none = next == -1 || next == -2 || next == std::numeric_limits<std::int64_t>::max();
    const bool ahead = std::cmp_greater(next, index) && next < std::int64_t{1} << 36;
    const Time time = decode_oracle(record).time;
    if (time >= std::exchange(before, time) && (none || ahead)) ++plausible;
  }
  return records > 0 && plausible * 10 >= records * 9;
}

}  // namespace

std::string detect_binary_format(const Setting& file, std::string_view start) {
  const std::string name = lower_case(file.text.substr(file.text.rfind('/') + 1));
  if (name.find("oraclegeneral") != std::string::npos || looks_like_oracle(start))
    return "oracle-general";
  // Ids are mostly small, so their high byte is mostly 0. Were they 64 bits wide, so would be every
  // other id.
  std::array<std::size_t, 2> zero_ids{};
  std::size_t small_big = 0;
  std::size_t small_little = 0;
  const std::size_t ids = start.size() / kRawRecord;
  for (std::size_t index = 0; index < ids; ++index) {
    const char* record = start.data() + index * kRawRecord;
    const std::uint64_t big = decode_big(record).object.number;
    const std::uint64_t little = decode_little(record).object.number;
    small_big += big <= little && big < 1U << 28 ? 1 : 0;
    small_little += little <= big && little < 1U << 28 ? 1 : 0;
    zero_ids[index % 2] += big == 0 ? 1 : 0;
  }
  const bool wider = std::ranges::max(zero_ids) >= std::max<std::size_t>(ids / 2, 8);
  if (wider || ids == 0 || std::max(small_big, small_little) * 10 < ids * 8) {
    file.fail(
        "cannot tell the format of this binary file; set 'format' to oracle-general, u32-be or "
        "u32-le");
  }
  return small_big >= small_little ? "u32-be" : "u32-le";
}

std::unique_ptr<TraceReader> open_binary_trace(const std::string& file, std::string_view format) {
  if (format == "u32-be") return std::make_unique<BinaryTrace<kRawRecord, decode_big>>(file);
  if (format == "u32-le") return std::make_unique<BinaryTrace<kRawRecord, decode_little>>(file);
  return std::make_unique<BinaryTrace<kOracleRecord, decode_oracle>>(file);
}

}  // namespace tiernet::input
