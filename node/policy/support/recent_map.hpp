#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <utility>

#include "node/policy/support/key_table.hpp"

namespace tiernet {

/// A bounded map by object. It remembers at least the `capacity` objects written most recently,
/// and at most twice as many. A reference lasts until the next write.
template <class T>
class RecentMap {
 public:
  explicit RecentMap(std::size_t capacity) : capacity_(capacity) {}

  T& operator[](ObjectKey object) {
    if (!only_ && table_.empty()) only_.emplace(object, T{});
    if (only_ && only_->first == object) return only_->second;
    return write_to_table(object);
  }

  [[nodiscard]] const T* find(ObjectKey object) const {
    if (only_) return only_->first == object ? &only_->second : nullptr;
    const Slot cell = table_.find(object);
    return cell == kNoSlot ? nullptr : &table_[cell].value;
  }

  T* find(ObjectKey object) { return const_cast<T*>(std::as_const(*this).find(object)); }

  void erase(ObjectKey object) {
    if (only_ && only_->first == object) return only_.reset();
    const Slot cell = table_.find(object);
    if (cell == kNoSlot) return;
    if (std::exchange(table_[cell].age, Age::gone) == Age::young) --young_;
    table_.erase(cell);
  }

 private:
  enum class Age : std::uint8_t { gone, old, young };
  struct Entry {
    T value{};
    Age age = Age::gone;
  };

  [[gnu::noinline]] T& write_to_table(ObjectKey object) {
    if (only_) {
      table_.add(only_->first, {std::move(only_->second), Age::young});
      young_ = 1;
      only_.reset();
    }
    Slot cell = table_.find(object);
    if (cell != kNoSlot && table_[cell].age == Age::young) return table_[cell].value;
    if (young_ >= capacity_) {
      start_generation();
      cell = kNoSlot;
    }
    if (cell == kNoSlot) cell = table_.add(object, {});
    table_[cell].age = Age::young;
    ++young_;
    return table_[cell].value;
  }

  void start_generation() {
    for (Slot cell = 0; cell < table_.cells(); ++cell) {
      Age& age = table_[cell].age;
      if (age == Age::old) table_.erase(cell);
      age = age == Age::young ? Age::old : Age::gone;
    }
    young_ = 0;
  }

  std::size_t capacity_;
  std::size_t young_ = 0;
  KeyTable<Entry> table_;
  /// A map of what is under way often has one object, and then needs no table.
  std::optional<std::pair<ObjectKey, T>> only_;
};

}  // namespace tiernet
