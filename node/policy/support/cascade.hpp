#pragma once

#include <optional>

#include "node/policy/policy.hpp"

// For policies under which objects enter the first tier and victims move down.

namespace tiernet {

/// The first tier to try: the top one for a new arrival, else the one below where it was.
inline TierId tier_below(const Offer& offer) {
  return offer.evicted_from ? static_cast<TierId>(*offer.evicted_from + 1) : TierId{0};
}

/// The first tier from there that is large enough for the object.
inline std::optional<TierId> next_tier(const Tiers& tiers, const Offer& offer) {
  for (TierId tier = tier_below(offer); tier < tiers.count(); ++tier) {
    if (tiers.could_hold(tier, offer.size)) return tier;
  }
  return std::nullopt;
}

/// Evicts `victim`, to be offered again only if there is a tier below it.
inline void demote(Tiers& tiers, Slot victim) {
  if (tiers[victim].tier + 1 < tiers.count()) {
    tiers.evict(victim);
  } else {
    tiers.drop(victim);
  }
}

}  // namespace tiernet
