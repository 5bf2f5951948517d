#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include <absl/container/flat_hash_map.h>

#include "common/ring.hpp"
#include "node/model/tiers.hpp"

namespace tiernet {

/// Objects that a kept tier had when the router started, and that the cache policy has not taken.
///
/// Policies start empty and need know nothing of restarts: to them the space of a recovered object
/// is free. Such an object answers requests, is offered to the policy when it does, and gives way,
/// oldest first, as the policy fills the tier.
class RecoveredObjects {
 public:
  explicit RecoveredObjects(std::span<const TierConfig> tiers)
      : tiers_(tiers), states_(tiers.size()) {}

  [[nodiscard]] bool empty() const { return entries_.empty(); }
  [[nodiscard]] std::optional<Slot> find(ObjectKey key) const {
    const auto found = entries_.find(key);
    return found == entries_.end() ? std::nullopt : std::optional(found->second.slot);
  }

  [[nodiscard]] std::uint64_t objects(TierId tier) const { return states_[tier].objects; }
  [[nodiscard]] std::uint64_t bytes(TierId tier) const { return states_[tier].bytes; }
  /// In the unit of the tier's capacity.
  [[nodiscard]] std::uint64_t used(TierId tier) const {
    return tiers_[tier].capacity.unit == Unit::objects ? objects(tier) : bytes(tier);
  }

  void add(ObjectKey key, Slot slot, TierId tier, std::uint64_t size) {
    entries_[key] = {size, slot, tier};
    PerTier& state = states_[tier];
    state.by_age.push(key);
    ++state.objects;
    state.bytes += size;
  }

  std::optional<Slot> remove(ObjectKey key) {
    const auto removed = entries_.extract(key);
    if (!removed) return std::nullopt;
    const Entry& entry = removed.mapped();
    --states_[entry.tier].objects;
    states_[entry.tier].bytes -= entry.size;
    return entry.slot;
  }

  /// The tier must have one.
  ObjectKey oldest(TierId tier) {
    for (Ring<ObjectKey>& by_age = states_[tier].by_age;; by_age.pop()) {
      const auto found = entries_.find(by_age.front());
      if (found != entries_.end() && found->second.tier == tier) return found->first;
    }
  }

 private:
  struct Entry {
    std::uint64_t size;
    Slot slot;
    TierId tier;
  };
  struct PerTier {
    Ring<ObjectKey> by_age;
    std::uint64_t objects = 0;
    std::uint64_t bytes = 0;
  };

  std::span<const TierConfig> tiers_;
  absl::flat_hash_map<ObjectKey, Entry> entries_;
  std::vector<PerTier> states_;
};

}  // namespace tiernet
