#include "node/policy/support/stamp_queues.hpp"

#include <algorithm>
#include <map>

#include <gtest/gtest.h>

#include "common/random.hpp"

namespace tiernet {
namespace {

TEST(StampQueues, KeepsTheOrderOfStampsHoweverLateTheyCome) {
  constexpr Slot kSlots = 100;
  Random random(1);
  StampQueues queues(2);
  std::map<Slot, std::uint64_t> stamps;
  for (std::uint64_t clock = 1000; clock < 20'000; ++clock) {
    const auto slot = static_cast<Slot>(random.below(kSlots));
    const std::uint64_t stamp =
        (clock - random.below(random.chance(0.5) ? 3 : 500)) * kSlots + slot;
    if (!stamps.contains(slot)) {
      queues.insert(1, slot, stamps[slot] = stamp);
    } else if (random.chance(0.7)) {
      queues.update(slot, stamps[slot] = stamp);
    } else {
      queues.erase(slot);
      ASSERT_EQ(queues.rank(slot), stamps.extract(slot).mapped());
    }
    std::vector<std::uint64_t> seen;
    queues.ascend(1, [&](Slot next) { return seen.emplace_back(stamps.at(next)) > 0; });
    ASSERT_EQ(seen.size(), stamps.size());
    ASSERT_TRUE(std::ranges::is_sorted(seen));
    ASSERT_TRUE(seen.empty() || stamps.at(queues.lowest(1)) == seen.front());
  }
}

}  // namespace
}  // namespace tiernet
