#include <gtest/gtest.h>
#include <malloc.h>

#include "tests/support/test_network.hpp"

namespace tiernet::test {
namespace {

std::size_t heap_in_use() {
  const auto heap = mallinfo2();
  return heap.uordblks + heap.hblkhd;
}

TEST(PolicyState, DoesNotGrowWithTheObjectsThatPass) {
  constexpr ObjectId kSettled = 2'000;
  constexpr ObjectId kObjects = 12'000;
  const std::vector<PolicyChoice> caches{{"lfu"},          {"perfect-lfu", {{"history", "100"}}},
                                         {"slru"},         {"sieve"},
                                         {"s3fifo"},       {"hcm"},
                                         {"probationary"}, {"ucache"},
                                         {"hybrid-cs"},    {"priority-fifo"},
                                         {"crrp"},         {"dpa"}};
  for (const PolicyChoice& cache : caches) {
    auto configs = line_of(2);
    set_catalog(configs, {.objects = kObjects});
    configs[0].cache = cache;
    if (cache.name != "dpa") configs[0].placement = {"edge"};  // The one placement with a memory.
    configs[0].tiers = {tier_of(2), tier_of(10)};
    TestNetwork network(configs);
    std::size_t settled = 0;
    for (ObjectId object = 0; object < kObjects; ++object) {
      if (object == kSettled) settled = heap_in_use();
      network.fetch(0, {object, object});
    }
    EXPECT_LT(heap_in_use(), settled + (kObjects - kSettled))
        << cache.name << " keeps a byte of each";
  }
}

}  // namespace
}  // namespace tiernet::test
