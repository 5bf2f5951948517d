#pragma once

#include <bit>
#include <cstddef>
#include <cstdint>
#include <utility>
#include <vector>

#include "common/prefetch.hpp"
#include "node/model/tiers.hpp"

namespace tiernet {

/// Finds a record by its `key`, in an array that the caller keeps and passes to each call.
///
/// A general hash map would store every key a second time. This takes about 8 bytes a record, a
/// quarter as much, and its chains bear the churn of a cache with no tombstones to clear.
class SlotIndex {
 public:
  [[nodiscard]] std::size_t size() const { return size_; }

  /// kNoSlot if there is none.
  template <class Record>
  [[nodiscard]] Slot find(ObjectKey key, const std::vector<Record>& records) const {
    if (size_ == 0) return kNoSlot;
    Slot slot = firsts_[bucket(key)];
    while (slot != kNoSlot && records[slot].key != key) slot = next_[slot];
    return slot;
  }

  /// The steps of find(), for a caller that has each loaded ahead of time.
  void prefetch_bucket(ObjectKey key) const {
    if (size_ > 0) prefetch(&firsts_[bucket(key)]);
  }
  void prefetch_chain(Slot slot) const { prefetch(&next_[slot]); }
  [[nodiscard]] Slot first_candidate(ObjectKey key) const {
    return size_ > 0 ? firsts_[bucket(key)] : kNoSlot;
  }
  [[nodiscard]] Slot after(Slot candidate) const { return next_[candidate]; }

  /// No other record in the index may have this one's key.
  template <class Record>
  void insert(Slot slot, const std::vector<Record>& records) {
    if (++size_ > firsts_.size() || slot >= next_.size()) grow(records);
    link(slot, records[slot].key);
  }

  template <class Record>
  void erase(Slot slot, const std::vector<Record>& records) {
    Slot* place = &firsts_[bucket(records[slot].key)];
    while (*place != slot) place = &next_[*place];
    *place = next_[slot];
    --size_;
  }

 private:
  static constexpr std::size_t kFewestBuckets = 64;

  /// Fibonacci hashing. The rotation brings the object's number to the low end.
  [[nodiscard]] std::size_t bucket(ObjectKey key) const {
    return std::rotr(key, kOriginBits) * 0x9e3779b97f4a7c15 >> shift_;
  }

  void link(Slot slot, ObjectKey key) { next_[slot] = std::exchange(firsts_[bucket(key)], slot); }

  template <class Record>
  [[gnu::noinline]] void grow(const std::vector<Record>& records) {
    next_.resize(records.size());
    if (size_ <= firsts_.size()) return;
    const std::size_t buckets = firsts_.empty() ? kFewestBuckets : 2 * firsts_.size();
    shift_ = std::countl_zero(buckets - 1);
    for (Slot slot : std::exchange(firsts_, std::vector(buckets, kNoSlot))) {
      while (slot != kNoSlot) {
        const Slot moved = std::exchange(slot, next_[slot]);
        link(moved, records[moved].key);
      }
    }
  }

  std::vector<Slot> firsts_;
  std::vector<Slot> next_;
  std::size_t size_ = 0;
  int shift_ = 0;
};

}  // namespace tiernet
