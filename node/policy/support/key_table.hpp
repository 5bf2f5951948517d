#pragma once

#include <vector>

#include "node/policy/support/slot_index.hpp"

namespace tiernet {

/// A `T` for each of some objects, cached or not. Each has a cell: a small number that is reused.
template <class T>
class KeyTable {
 public:
  [[nodiscard]] bool empty() const { return index_.size() == 0; }
  /// kNoSlot if the object is not here.
  [[nodiscard]] Slot find(ObjectKey object) const { return index_.find(object, entries_); }
  T& operator[](Slot cell) { return entries_[cell].value; }
  const T& operator[](Slot cell) const { return entries_[cell].value; }
  /// Every cell so far is below this.
  [[nodiscard]] Slot cells() const { return static_cast<Slot>(entries_.size()); }

  /// The object must be new.
  Slot add(ObjectKey object, T value) {
    Slot cell = cells();
    if (free_.empty()) {
      entries_.push_back({object, std::move(value)});
    } else {
      cell = free_.back();
      free_.pop_back();
      entries_[cell] = {object, std::move(value)};
    }
    index_.insert(cell, entries_);
    return cell;
  }

  /// The value stays until the cell is reused.
  void erase(Slot cell) {
    index_.erase(cell, entries_);
    free_.push_back(cell);
  }

 private:
  struct Entry {
    ObjectKey key = 0;
    T value;
  };

  std::vector<Entry> entries_;
  SlotIndex index_;
  std::vector<Slot> free_;
};

}  // namespace tiernet
