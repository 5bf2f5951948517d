#pragma once

#include <cstdint>

#include "node/policy/support/cascade.hpp"
#include "node/policy/support/slot_heaps.hpp"

namespace tiernet {

/// Tiers from which the object of lowest rank leaves, and moves down.
template <class Rank, class Order = SlotHeaps<Rank>>
class RankedTiers {
 public:
  explicit RankedTiers(Tiers& tiers) : tiers_(tiers), order_(tiers.count()) {}

  /// Still valid while a victim is on offer again.
  [[nodiscard]] Rank rank(Slot slot) const { return order_.rank(slot); }
  void update(Slot slot, Rank value) { order_.update(slot, value); }
  void forget(Slot slot) { order_.erase(slot); }
  void prefetch(Slot slot) const { order_.prefetch(slot); }

  /// Admits the object to the next tier that is large enough, whatever it displaces.
  void force(const Offer& offer, Rank value) {
    if (const auto tier = next_tier(tiers_, offer)) admit(offer, *tier, value);
  }

  /// Admits the object to the next tier in which it displaces only objects of lower rank, if any.
  void compete(const Offer& offer, Rank value) {
    for (TierId tier = tier_below(offer); tier < tiers_.count(); ++tier) {
      if (!can_make_room(tier, offer.size, value)) continue;
      admit(offer, tier, value);
      return;
    }
  }

 private:
  void admit(const Offer& offer, TierId tier, Rank value) {
    while (!tiers_.has_room(tier, offer.size)) evict_lowest(tier);
    tiers_.admit(offer.slot, tier);
    order_.insert(tier, offer.slot, value);
  }

  void evict_lowest(TierId tier) {
    // The records of fewer stay in the processor's caches anyway.
    constexpr std::uint64_t kFewestToPrefetch = 1 << 13;
    demote(tiers_, order_.lowest(tier));
    if constexpr (requires { order_.next_lowest(kNoSlot); }) {
      if (tiers_.objects(tier) < kFewestToPrefetch) return;
      const Slot first = order_.lowest(tier);
      order_.prefetch(order_.next_lowest(first));
      tiers_.prefetch_victims(first, order_.next_lowest(first));
    }
  }

  bool can_make_room(TierId tier, std::uint64_t size, Rank value) {
    if (!tiers_.could_hold(tier, size)) return false;
    if constexpr (requires { order_.is_highest(tier, value); }) {
      if (order_.is_highest(tier, value)) return true;
    }
    return tiers_.has_room(tier, size) || outranks_enough(tier, size, value);
  }

  [[gnu::noinline]] bool outranks_enough(TierId tier, std::uint64_t size, Rank value) {
    const Capacity& capacity = tiers_.config(tier).capacity;
    std::uint64_t needed = tiers_.used(tier) + capacity.cost(size);
    order_.ascend(tier, [&](Slot victim) {
      if (value < rank(victim)) return false;
      needed -= capacity.cost(tiers_[victim].size);
      return needed > capacity.amount;
    });
    return needed <= capacity.amount;
  }

  Tiers& tiers_;
  Order order_;
};

}  // namespace tiernet
