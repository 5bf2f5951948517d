#include "node/policy/support/key_table.hpp"

#include <map>

#include <gtest/gtest.h>

#include "common/random.hpp"
#include "node/policy/support/recent_map.hpp"

namespace tiernet {
namespace {

TEST(KeyTable, AgreesWithAMapAsItGrowsAndChurns) {
  Random random(1);
  KeyTable<int> table;
  std::map<ObjectKey, int> expected;
  for (int step = 0; step < 50'000; ++step) {
    const std::uint64_t number = random.below(2000);
    const ObjectKey key = number % 2 == 0 ? number << kOriginBits : scramble(number);
    const Slot cell = table.find(key);
    ASSERT_EQ(cell != kNoSlot, expected.contains(key));
    if (cell == kNoSlot) {
      table.add(key, expected[key] = step);
    } else {
      ASSERT_EQ(table[cell], expected.extract(key).mapped());
      table.erase(cell);
    }
  }
  EXPECT_LE(table.cells(), 2000);
}

TEST(RecentMap, KeepsItsCapacityAndForgetsBeyondTwiceThat) {
  RecentMap<ObjectKey> map(10);
  for (ObjectKey key = 1; key <= 100; ++key) {
    map[key] = key;
    for (ObjectKey earlier = 1; earlier <= key; ++earlier) {
      const ObjectKey* found = map.find(earlier);
      ASSERT_TRUE(found == nullptr ? key - earlier >= 10 : *found == earlier && key - earlier < 20);
    }
  }
  map.erase(100);
  EXPECT_EQ(map.find(100), nullptr);
  EXPECT_EQ(map[100], 0);
}

}  // namespace
}  // namespace tiernet
