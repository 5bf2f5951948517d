#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "common/random.hpp"
#include "node/policy/support/by_slot.hpp"

namespace tiernet {

/// Numbered sets of objects to draw from at random. An object is in at most one.
class SlotBags {
 public:
  explicit SlotBags(std::size_t bags) : bags_(bags) {}

  [[nodiscard]] std::span<const Slot> contents(std::size_t bag) const { return bags_[bag]; }

  /// The bag must not be empty.
  [[nodiscard]] Slot draw(std::size_t bag, Random& random) const {
    return bags_[bag][random.below(bags_[bag].size())];
  }

  void insert(std::size_t bag, Slot slot) {
    positions_[slot] = static_cast<std::uint32_t>(bags_[bag].size());
    bags_[bag].push_back(slot);
  }

  void erase(std::size_t bag, Slot slot) {
    const Slot last = bags_[bag].back();
    bags_[bag][positions_[slot]] = last;
    positions_[last] = positions_[slot];
    bags_[bag].pop_back();
  }

 private:
  std::vector<std::vector<Slot>> bags_;
  BySlot<std::uint32_t> positions_;
};

}  // namespace tiernet
