#pragma once

#include <cstddef>
#include <vector>

#include "node/policy/support/by_slot.hpp"

namespace tiernet {

/// Numbered queues of objects, oldest first, with every operation in constant time. An object is
/// in at most one of them.
class SlotQueues {
 public:
  explicit SlotQueues(std::size_t queues) : ends_(queues) {}

  [[nodiscard]] std::size_t size(std::size_t queue) const { return ends_[queue].size; }
  [[nodiscard]] bool empty(std::size_t queue) const { return size(queue) == 0; }
  /// These three give kNoSlot where there is none.
  [[nodiscard]] Slot oldest(std::size_t queue) const { return ends_[queue].oldest; }
  [[nodiscard]] Slot newest(std::size_t queue) const { return ends_[queue].newest; }
  [[nodiscard]] Slot newer_than(Slot slot) const { return links_[slot].newer; }
  [[nodiscard]] std::size_t queue_of(Slot slot) const { return links_[slot].queue; }

  void push(std::size_t queue, Slot slot) {
    Ends& ends = ends_[queue];
    links_[slot] = {ends.newest, kNoSlot, static_cast<std::uint32_t>(queue)};
    (ends.newest == kNoSlot ? ends.oldest : links_.at(ends.newest).newer) = slot;
    ends.newest = slot;
    ++ends.size;
  }

  void erase(Slot slot) {
    const Link link = links_.at(slot);
    Ends& ends = ends_[link.queue];
    (link.older == kNoSlot ? ends.oldest : links_.at(link.older).newer) = link.newer;
    (link.newer == kNoSlot ? ends.newest : links_.at(link.newer).older) = link.older;
    --ends.size;
  }

  /// Makes a queued object the newest of `queue`.
  void move(std::size_t queue, Slot slot) {
    erase(slot);
    push(queue, slot);
  }

 private:
  struct Link {
    Slot older;
    Slot newer;
    std::uint32_t queue;
  };
  struct Ends {
    Slot oldest = kNoSlot;
    Slot newest = kNoSlot;
    std::size_t size = 0;
  };

  std::vector<Ends> ends_;
  BySlot<Link> links_;
};

}  // namespace tiernet
