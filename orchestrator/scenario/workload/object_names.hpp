#pragma once

#include <cstdint>
#include <deque>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include <absl/container/flat_hash_map.h>

#include "common/prefetch.hpp"
#include "node/model/ids.hpp"
#include "orchestrator/scenario/text/strings.hpp"

namespace tiernet::input {

/// A number, or else any text. "7" is a number and "007" is text.
struct ObjectName {
  std::uint64_t number = 0;
  std::string_view text;  ///< Empty for a number.

  static ObjectName parse(std::string_view written) {
    const auto value =
        written.size() > 1 && written[0] == '0' ? std::nullopt : to_unsigned(written);
    return value ? ObjectName{*value} : ObjectName{0, written};
  }
  [[nodiscard]] std::string to_string() const {
    return text.empty() ? std::to_string(number) : std::string(text);
  }
};

/// Consecutive objects.
struct ObjectRange {
  ObjectId first = 0;
  std::uint32_t count = 0;
};

/// Moves items[order[i]] to items[i].
template <class T>
void permute(std::vector<T>& items, const std::vector<ObjectId>& order) {
  std::vector<T> sorted;
  sorted.reserve(items.size());
  for (const ObjectId old : order) sorted.push_back(items[old]);
  items = std::move(sorted);
}

/// Numbers the objects that files name, and after them ranges that only have a prefix.
class ObjectNames {
 public:
  static constexpr std::uint32_t kMostObjects = 500'000'000;

  ObjectNames() = default;
  ObjectNames(const ObjectNames&) = delete;
  ObjectNames& operator=(const ObjectNames&) = delete;

  /// The name must be new.
  ObjectId add(ObjectName name);
  /// Renumbers the added objects: numbers in their order, then texts in natural order. The result
  /// then does not depend on the order of any file. Gives the old id of each.
  std::vector<ObjectId> sort();
  /// Objects named PREFIX0, PREFIX1 and so on. Nothing may be added or sorted afterwards.
  ObjectRange add_range(const std::string& prefix, std::uint32_t count);

  [[nodiscard]] std::optional<ObjectId> find(ObjectName name) const {
    if (!name.text.empty()) return find_text(name.text);
    const bool is_small = name.number < by_small_number_.size();
    if (is_small && by_small_number_[name.number] != kUnused) return by_small_number_[name.number];
    return find_number(name.number);
  }
  /// Starts to load what find() will need.
  [[gnu::flatten]] void prefetch(const ObjectName& name) const {
    if (!name.text.empty() || name.number < by_small_number_.size()) return;
    by_number_.prefetch(name.number);
    keep_prefetches();
  }
  [[nodiscard]] std::string name(ObjectId object) const;
  /// Depends on the name alone, so that what is drawn for an object survives other changes.
  [[nodiscard]] std::uint64_t hash(ObjectId object) const;
  [[nodiscard]] std::uint32_t size() const { return size_; }

 private:
  static constexpr ObjectId kUnused = kMostObjects;

  struct NamedRange {
    std::string prefix;
    ObjectRange objects;
  };

  ObjectId& entry_for(const ObjectName& name);
  [[nodiscard]] std::optional<ObjectId> find_number(std::uint64_t number) const;
  [[nodiscard]] std::optional<ObjectId> find_text(std::string_view text) const;
  [[nodiscard]] std::optional<ObjectId> find_in_ranges(std::string_view prefix,
                                                       std::uint64_t number) const;
  [[nodiscard]] const NamedRange& range_of(ObjectId object) const;
  void grow(std::uint32_t count);

  std::vector<ObjectName> added_;
  std::deque<std::string> texts_;
  std::vector<ObjectId> by_small_number_;  ///< Most traces number their objects densely.
  absl::flat_hash_map<std::uint64_t, ObjectId> by_number_;
  absl::flat_hash_map<std::string_view, ObjectId> by_text_;
  std::vector<NamedRange> ranges_;
  std::uint32_t size_ = 0;
};

}  // namespace tiernet::input
