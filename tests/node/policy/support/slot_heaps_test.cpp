#include "node/policy/support/slot_heaps.hpp"

#include <algorithm>
#include <map>

#include <gtest/gtest.h>

#include "common/random.hpp"

namespace tiernet {
namespace {

TEST(SlotHeaps, AgreesWithAScan) {
  Random random(1);
  SlotHeaps<std::uint64_t> heaps(1);
  std::map<Slot, std::uint64_t> ranks;
  for (int step = 0; step < 20'000; ++step) {
    const auto slot = static_cast<Slot>(random.below(40));
    if (!ranks.contains(slot)) {
      heaps.insert(0, slot, ranks[slot] = random.next());
    } else if (random.chance(0.7)) {
      heaps.update(slot, ranks[slot] = random.next());
    } else {
      heaps.erase(slot);
      ranks.erase(slot);
    }
    if (ranks.empty() || random.chance(0.8)) continue;
    const auto lowest = std::ranges::min_element(ranks, {}, [](auto& item) { return item.second; });
    ASSERT_EQ(heaps.lowest(0), lowest->first);
  }
}

}  // namespace
}  // namespace tiernet
