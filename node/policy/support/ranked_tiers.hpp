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
    while (!tiers_.has_room(tier, offer.size)) demote(tiers_, order_.lowest(tier));
    tiers_.admit(offer.slot, tier);
    order_.insert(tier, offer.slot, value);
  }

  bool can_make_room(TierId tier, std::uint64_t size, Rank value) {
    if (tiers_.has_room(tier, size)) return true;
    if (!tiers_.could_hold(tier, size)) return false;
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
