#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include "node/policy/support/by_slot.hpp"

namespace tiernet {

/// Numbered queues of objects that can tell which object is at a given position, in logarithmic
/// time. An object is in at most one.
class IndexedQueues {
 public:
  explicit IndexedQueues(std::size_t queues) : queues_(queues) {}

  [[nodiscard]] std::size_t size(std::size_t queue) const { return queues_[queue].size; }
  /// Position 0 is the oldest.
  [[nodiscard]] Slot at(std::size_t queue, std::size_t position) const;

  void push(std::size_t queue, Slot slot);
  void erase(std::size_t queue, Slot slot);

  /// Calls `visit` with each object and its position, oldest first.
  template <class Visit>
  void for_each(std::size_t queue, Visit visit) const {
    std::size_t position = 0;
    for (const Slot slot : queues_[queue].cells) {
      if (slot != kNoSlot) visit(slot, position++);
    }
  }

 private:
  struct Queue {
    std::vector<Slot> cells;  ///< In order of arrival, with kNoSlot where an object has left.
    /// A Fenwick tree over the cells that are taken, from index 1. Its size is a power of two.
    std::vector<std::uint32_t> counts;
    std::size_t size = 0;

    void add(std::size_t cell, int change);
  };

  /// Closes the gaps, and leaves at least as many cells free as are taken.
  void compact(Queue& queue);

  std::vector<Queue> queues_;
  BySlot<std::uint32_t> cell_of_;
};

}  // namespace tiernet
