#include <gtest/gtest.h>

#include "common/pool.hpp"
#include "common/ring.hpp"

namespace tiernet {
namespace {

TEST(Ring, KeepsItsOrderAsItWrapsAndGrows) {
  Ring<int> ring;
  int expected = 0;
  for (int i = 0; i < 100; ++i) {
    ring.push(i);
    if (i % 3 == 0) {
      EXPECT_EQ(ring.pop(), expected++);
    }
  }
  while (!ring.empty()) EXPECT_EQ(ring.pop(), expected++);
  EXPECT_EQ(expected, 100);
}

TEST(Pool, ForgetsAHandleWhenItsObjectIsReused) {
  struct Thing {};
  Pool<Thing> pool;
  auto& first = pool.acquire();
  const auto handle = first.handle();
  EXPECT_EQ(pool.find(handle), &first);
  pool.release(first);
  EXPECT_EQ(pool.find(handle), nullptr);
  EXPECT_EQ(&pool.acquire(), &first);
  EXPECT_EQ(pool.find(handle), nullptr);
  EXPECT_EQ(pool.find(0), nullptr);
}

}  // namespace
}  // namespace tiernet
