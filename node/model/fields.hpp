#pragma once

#include <bit>
#include <concepts>
#include <cstdint>
#include <optional>
#include <span>
#include <string_view>
#include <vector>

#include <absl/container/inlined_vector.h>

#include "common/random.hpp"

namespace tiernet {

/// Names a value that policies put on packets, such as Field<double>{"crrp.cost"}. The name's hash
/// is what travels, so policies need no central list of numbers.
template <class T>
  requires std::same_as<T, double> || std::integral<T>
struct Field {
  using Value = T;

  consteval explicit Field(std::string_view name)
      : tag(static_cast<std::uint32_t>(scramble(stable_hash(name)))) {}

  static std::uint64_t encode(T value) {
    if constexpr (std::same_as<T, double>) {
      return std::bit_cast<std::uint64_t>(value);
    } else {
      return static_cast<std::uint64_t>(value);
    }
  }

  static T decode(std::uint64_t bits) {
    if constexpr (std::same_as<T, double>) {
      return std::bit_cast<double>(bits);
    } else {
      return static_cast<T>(bits);
    }
  }

  std::uint32_t tag;
};

/// The policy fields of one packet. A router passes on those that none of its policies changes.
/// Other NDN software strips them, so every reader must cope with a missing field.
class Fields {
 public:
  struct Entry {
    std::uint32_t tag;
    std::uint64_t bits;
    bool operator==(const Entry&) const = default;
  };

  // Most packets have no fields, and these spare them the cost of a general copy.
  Fields() = default;
  Fields(const Fields& other) { *this = other; }
  Fields& operator=(const Fields& other) {
    if (!(empty() && other.empty()) && this != &other) entries_ = other.entries_;
    return *this;
  }
  Fields(Fields&&) noexcept = default;
  Fields& operator=(Fields&&) noexcept = default;
  ~Fields() = default;

  template <class T>
  [[nodiscard]] std::optional<T> get(Field<T> field) const {
    for (const Entry& entry : entries_) {
      if (entry.tag == field.tag) return Field<T>::decode(entry.bits);
    }
    return std::nullopt;
  }

  template <class T>
  void set(Field<T> field, typename Field<T>::Value value) {
    for (Entry& entry : entries_) {
      if (entry.tag != field.tag) continue;
      entry.bits = Field<T>::encode(value);
      return;
    }
    append(field, value);
  }

  /// A field may repeat, which makes it a list.
  template <class T>
  void append(Field<T> field, typename Field<T>::Value value) {
    entries_.push_back({field.tag, Field<T>::encode(value)});
  }

  template <class T>
  [[nodiscard]] std::vector<T> list(Field<T> field) const {
    std::vector<T> values;
    for (const Entry& entry : entries_) {
      if (entry.tag == field.tag) values.push_back(Field<T>::decode(entry.bits));
    }
    return values;
  }

  template <class T>
  void erase(Field<T> field) {
    std::size_t kept = 0;
    for (const Entry& entry : entries_) {
      if (entry.tag != field.tag) entries_[kept++] = entry;
    }
    entries_.resize(kept);
  }

  // For the codec.
  [[nodiscard]] std::span<const Entry> entries() const { return entries_; }
  void append(Entry entry) { entries_.push_back(entry); }
  void clear() { entries_.clear(); }

  /// On the wire, each is a tag and its bits.
  [[nodiscard]] std::size_t wire_size() const {
    return entries_.size() * (sizeof(Entry::tag) + sizeof(Entry::bits));
  }
  [[nodiscard]] bool empty() const { return entries_.empty(); }
  bool operator==(const Fields&) const = default;

 private:
  absl::InlinedVector<Entry, 4> entries_;
};

}  // namespace tiernet
