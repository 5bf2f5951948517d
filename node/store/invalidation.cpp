// How the store frees copies that are out of date: old versions, and those that have expired.
#include "node/store/store.hpp"

namespace tiernet {

[[gnu::noinline]] void Store::drop_older(ObjectKey key, Version version) {
  const Slot copy = find_readable(key);
  if (copy == kNoSlot || slots_.version(copy) >= version) return;
  if (objects_[copy].tier != kNoTier) return discard(copy, &TierCounters::invalidated);
  ++node_.ledger_by_time().tiers[slots_.last_tier(copy)].invalidated;
  recovery_.drop(key);
}

[[gnu::noinline]] void Store::drop_expired() {
  while (!expiries_.empty() && expiries_.begin()->first <= node_.now) {
    discard(expiries_.begin()->second, &TierCounters::expired);
  }
}

void Store::discard(Slot slot, std::uint64_t TierCounters::* cause) {
  ++(node_.ledger_by_time().tiers[objects_[slot].tier].*cause);
  take_out(slot);
  slots_.unpin(slot);
}

[[gnu::noinline]] void Store::schedule_expiry(Slot slot) {
  expiries_.emplace(slots_.expiry(slot), slot);
}

[[gnu::noinline]] void Store::cancel_expiry(Slot slot) {
  expiries_.erase(std::pair(slots_.expiry(slot), slot));
}

}  // namespace tiernet
