#pragma once

#include <vector>

#include "node/model/tiers.hpp"

namespace tiernet {

/// A policy's data for each object. Slots are reused, so set it when a new arrival is offered.
template <class T>
class BySlot {
 public:
  T& operator[](Slot slot) {
    if (slot >= values_.size()) [[unlikely]]
      grow(slot);
    return values_[slot];
  }
  const T& operator[](Slot slot) const { return values_[slot]; }
  /// For a slot that has been set before.
  T& at(Slot slot) { return values_[slot]; }

 private:
  [[gnu::noinline]] void grow(Slot slot) { values_.resize(slot + 1); }

  std::vector<T> values_;
};

}  // namespace tiernet
