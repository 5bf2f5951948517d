#pragma once

#include <cstdint>
#include <optional>
#include <utility>
#include <vector>

#include <absl/container/flat_hash_map.h>

#include "node/policy/support/slot_queues.hpp"

namespace tiernet {

/// Remembers objects that are not cached, as a ghost list does, with a `T` for each. When their
/// weights add up to more than the capacity, it forgets the oldest.
template <class T>
class KeyQueue {
 public:
  explicit KeyQueue(std::uint64_t capacity) : capacity_(capacity) {}

  [[nodiscard]] const T* find(ObjectKey object) const {
    const auto found = index_.find(object);
    return found == index_.end() ? nullptr : &entries_[found->second].value;
  }

  /// Makes the object the newest, if it is remembered.
  T* renew(ObjectKey object) {
    const auto found = index_.find(object);
    if (found == index_.end()) return nullptr;
    order_.move(0, found->second);
    return &entries_[found->second].value;
  }

  /// Forgets the object, and gives what was known of it.
  std::optional<T> take(ObjectKey object) {
    const auto found = index_.find(object);
    if (found == index_.end()) return std::nullopt;
    const Slot cell = found->second;
    index_.erase(found);
    order_.erase(cell);
    free_.push_back(cell);
    weight_ -= entries_[cell].weight;
    return std::move(entries_[cell].value);
  }

  /// Makes the object the newest.
  void push(ObjectKey object, T value, std::uint64_t weight = 1) {
    take(object);
    if (weight > capacity_) return;
    while (weight_ + weight > capacity_) take(entries_[order_.oldest(0)].object);
    if (free_.empty()) free_.push_back(static_cast<Slot>(index_.size()));
    const Slot cell = free_.back();
    free_.pop_back();
    entries_[cell] = {object, weight, std::move(value)};
    index_.emplace(object, cell);
    order_.push(0, cell);
    weight_ += weight;
  }

 private:
  struct Entry {
    ObjectKey object = 0;
    std::uint64_t weight = 0;
    T value{};
  };

  std::uint64_t capacity_;
  std::uint64_t weight_ = 0;
  absl::flat_hash_map<ObjectKey, Slot> index_;
  BySlot<Entry> entries_;
  SlotQueues order_{1};
  std::vector<Slot> free_;
};

}  // namespace tiernet
