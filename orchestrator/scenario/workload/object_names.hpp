#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "common/random.hpp"
#include "node/model/ids.hpp"
#include "orchestrator/scenario/text/strings.hpp"
#include "orchestrator/scenario/workload/key_index.hpp"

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

/// The new order of the objects after a sort.
class Renumbering {
 public:
  [[nodiscard]] ObjectId old_id(ObjectId id) const { return entries_[id].old_id; }

  /// Puts a vector that is indexed by the old ids in the new order. An empty one stays empty.
  template <std::unsigned_integral T>
  void apply(std::vector<T>& items) {
    for (ObjectId id = 0; id < items.size(); ++id) entries_[id].value = items[old_id(id)];
    for (ObjectId id = 0; id < items.size(); ++id) items[id] = static_cast<T>(entries_[id].value);
  }

 private:
  friend class ObjectNames;
  /// `value` is first the key to sort by, and then room for apply(), so nothing is copied twice.
  struct [[gnu::packed]] Entry {
    std::uint64_t value;
    ObjectId old_id;
  };

  std::vector<Entry> entries_;
};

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
  /// then does not depend on the order of any file. `follow` reorders the caller's own vectors.
  void sort(const std::function<void(Renumbering&)>& follow);
  /// Objects named PREFIX0, PREFIX1 and so on. Nothing may be added or sorted afterwards.
  ObjectRange add_range(const std::string& prefix, std::uint32_t count);

  [[nodiscard]] std::optional<ObjectId> find(const ObjectName& name) const {
    if (!name.text.empty()) return find_text(name.text);
    const auto found = index_.find(scramble(name.number), [&](ObjectId id) {
      return keys_[id] == name.number && (texts_.empty() || !is_text_[id]);
    });
    return found || ranges_.empty() ? found : find_in_ranges("", name.number);
  }
  [[nodiscard]] std::string name(ObjectId object) const;
  /// Depends on the name alone, so that what is drawn for an object survives other changes.
  [[nodiscard]] std::uint64_t hash(ObjectId object) const;
  [[nodiscard]] std::uint32_t size() const { return size_; }

 private:
  friend class NameLookahead;

  struct NamedRange {
    std::string prefix;
    ObjectRange objects;
  };

  [[nodiscard]] std::string_view text_at(std::uint64_t key) const;
  [[nodiscard]] ObjectName added(ObjectId object) const;
  void rebuild_index(std::uint32_t capacity);
  [[nodiscard]] std::optional<ObjectId> find_text(std::string_view text) const;
  [[nodiscard]] std::optional<ObjectId> find_in_ranges(std::string_view prefix,
                                                       std::uint64_t number) const;
  [[nodiscard]] const NamedRange& range_of(ObjectId object) const;
  void grow(std::uint32_t count);

  /// Of each added object: its number, or the place and length of its text in `texts_`.
  std::vector<std::uint64_t> keys_;
  std::vector<bool> is_text_;
  std::string texts_;
  KeyIndex index_;
  std::vector<NamedRange> ranges_;
  std::uint32_t size_ = 0;
};

}  // namespace tiernet::input
