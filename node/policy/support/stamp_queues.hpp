#pragma once

#include <cstddef>
#include <cstdint>
#include <utility>
#include <vector>

#include <absl/container/btree_set.h>

#include "common/prefetch.hpp"
#include "node/policy/support/by_slot.hpp"

namespace tiernet {

/// What SlotHeaps does, for ranks that are readings of a clock. Nearly every object then comes last
/// or almost last, so a list keeps the order in constant time. The few that do not go to a tree.
class StampQueues {
 public:
  using Stamp = std::uint64_t;

  explicit StampQueues(std::size_t queues) : queues_(queues) {}

  /// Still valid after the object is erased.
  [[nodiscard]] Stamp rank(Slot slot) const { return links_[slot].stamp; }

  /// The queue must not be empty.
  [[nodiscard]] Slot lowest(std::size_t queue) const {
    const Queue& from = queues_[queue];
    return comes_first(from, from.stragglers.begin(), from.oldest) ? from.stragglers.begin()->second
                                                                   : from.oldest;
  }

  /// The one that was listed after it, or kNoSlot.
  [[nodiscard]] Slot next_lowest(Slot slot) const { return links_[slot].newer; }
  void prefetch(Slot slot) const {
    if (slot != kNoSlot) tiernet::prefetch(&links_[slot]);
  }

  /// True only if no object in the queue has a higher rank.
  [[nodiscard]] bool is_highest(std::size_t queue, Stamp stamp) const {
    const Queue& of = queues_[queue];
    return of.stragglers.empty() && of.newest != kNoSlot && rank(of.newest) <= stamp;
  }

  void insert(std::size_t queue, Slot slot, Stamp stamp) {
    Queue& into = queues_[queue];
    Link& link = links_[slot];
    link = {stamp & kStampMask, static_cast<std::uint8_t>(queue), false, into.newest, kNoSlot};
    for (int steps = 0; link.older != kNoSlot && rank(link.older) > stamp; ++steps) {
      if (steps == kMostSteps) {
        return add_straggler(into, slot);
      }
      link.newer = std::exchange(link.older, links_.at(link.older).older);
    }
    (link.older == kNoSlot ? into.oldest : links_.at(link.older).newer) = slot;
    (link.newer == kNoSlot ? into.newest : links_.at(link.newer).older) = slot;
  }

  void update(Slot slot, Stamp stamp) {
    erase(slot);
    insert(links_.at(slot).queue, slot, stamp);
  }

  void erase(Slot slot) {
    const Link link = links_.at(slot);
    Queue& from = queues_[link.queue];
    if (link.straggler) return erase_straggler(from, slot);
    (link.older == kNoSlot ? from.oldest : links_.at(link.older).newer) = link.newer;
    (link.newer == kNoSlot ? from.newest : links_.at(link.newer).older) = link.older;
  }

  /// Shows `visit` the objects from the lowest rank up, for as long as it returns true.
  template <class Visit>
  void ascend(std::size_t queue, Visit visit) const {
    const Queue& from = queues_[queue];
    auto straggler = from.stragglers.begin();
    for (Slot listed = from.oldest;;) {
      if (comes_first(from, straggler, listed)) {
        if (!visit((straggler++)->second)) return;
      } else if (listed == kNoSlot || !visit(std::exchange(listed, links_[listed].newer))) {
        return;
      }
    }
  }

 private:
  static constexpr int kMostSteps = 16;
  static constexpr int kStampBits = 55;
  static constexpr Stamp kStampMask = (Stamp{1} << kStampBits) - 1;

  struct Link {
    Stamp stamp : kStampBits;
    Stamp queue : 8;
    bool straggler : 1;
    Slot older;
    Slot newer;
  };
  using Stragglers = absl::btree_set<std::pair<Stamp, Slot>>;
  struct Queue {
    Slot oldest = kNoSlot;
    Slot newest = kNoSlot;
    Stragglers stragglers;
  };

  [[gnu::noinline]] void add_straggler(Queue& queue, Slot slot) {
    links_.at(slot).straggler = true;
    queue.stragglers.emplace(rank(slot), slot);
  }
  [[gnu::noinline]] void erase_straggler(Queue& queue, Slot slot) {
    queue.stragglers.erase({rank(slot), slot});
  }

  [[nodiscard]] bool comes_first(const Queue& queue, Stragglers::const_iterator straggler,
                                 Slot listed) const {
    return !queue.stragglers.empty() && straggler != queue.stragglers.end() &&
           (listed == kNoSlot || straggler->first < rank(listed));
  }

  std::vector<Queue> queues_;
  BySlot<Link> links_;
};

}  // namespace tiernet
