#include <gtest/gtest.h>

#include "node/policy/support/capacity.hpp"
#include "node/policy/support/indexed_queues.hpp"
#include "node/policy/support/key_queue.hpp"
#include "node/policy/support/write_budget.hpp"

namespace tiernet {
namespace {

using namespace std::chrono_literals;

TEST(IndexedQueues, AgreesWithAVectorAsItGrowsAndShrinks) {
  IndexedQueues queues(1);
  std::vector<Slot> plain;
  Random random(1);
  for (Slot step = 0; step < 4000; ++step) {
    if (plain.empty() || random.chance(step % 2000 < 900 ? 0.8 : 0.2)) {
      queues.push(0, plain.emplace_back(step));
    } else {
      const auto leaving = plain.begin() + static_cast<long>(random.below(plain.size()));
      queues.erase(0, *leaving);
      plain.erase(leaving);
    }
    ASSERT_EQ(queues.size(0), plain.size());
    if (step % 20 != 0) continue;
    queues.for_each(0, [&](Slot slot, std::size_t position) {
      ASSERT_EQ(slot, plain[position]);
      ASSERT_EQ(queues.at(0, position), slot);
    });
  }
}

TEST(KeyQueue, ForgetsTheOldestByWeight) {
  KeyQueue<int> queue(10);
  queue.push(1, 100, 4);
  queue.push(2, 200, 4);
  queue.push(1, 101, 4);
  queue.push(3, 300, 4);
  queue.push(4, 400, 11);
  EXPECT_EQ(queue.find(2), nullptr);
  EXPECT_EQ(queue.find(4), nullptr);
  EXPECT_EQ(queue.take(1), 101);
  EXPECT_EQ(queue.take(1), std::nullopt);
  EXPECT_EQ(*queue.find(3), 300);
}

TEST(ShareOf, RoundsDownOnlyWhatIsNotWhole) {
  EXPECT_EQ(share_of({100}, 0.29), 29);
  EXPECT_EQ(share_of({19}, 0.5), 9);
}

TEST(WriteBudget, SavesUpOneWindowAndRepaysALargeObject) {
  WriteBudget budget({100, Unit::bytes}, 2s);
  EXPECT_DOUBLE_EQ(budget.headroom(1s), 0.5);
  EXPECT_TRUE(budget.allows(1s, 100));
  EXPECT_FALSE(budget.allows(1s, 101));
  ASSERT_TRUE(budget.allows(60s, 500));
  budget.spend(60s, 500);
  EXPECT_FALSE(budget.allows(63s, 1));
  EXPECT_TRUE(budget.allows(64s, 100));
}

}  // namespace
}  // namespace tiernet
