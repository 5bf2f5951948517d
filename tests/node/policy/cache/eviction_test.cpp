// The policies that practitioners compare with. tests/e2e pins their counts on real traces.
#include <gtest/gtest.h>

#include "tests/node/policy/lone_router.hpp"

namespace tiernet::test {
namespace {

std::string left_by(PolicyChoice cache, std::uint64_t capacity, const std::string& requests) {
  LoneRouter router(LoneRouter::with(std::move(cache), {tier_of(capacity)}));
  router.fetch(requests);
  return router.contents();
}

TEST(Lfu, EvictsTheEarliestOfTheLeastHit) { EXPECT_EQ(left_by({"lfu"}, 3, "AABCD"), "ACD"); }

TEST(Lfu, ANewcomerCanBeItsOwnVictim) {
  EXPECT_EQ(left_by({"lfu"}, 2, "AABBCCCC"), "AB");
  EXPECT_EQ(left_by({"lfu", {{"admission", "always"}}}, 2, "AABBC"), "BC");
}

TEST(PerfectLfu, CountsMissesToo) {
  EXPECT_EQ(left_by({"perfect-lfu"}, 2, "AABBC"), "AB");
  EXPECT_EQ(left_by({"perfect-lfu"}, 2, "AABBCC"), "BC");
}

TEST(PerfectLfu, ForgetsOnlyObjectsThatAreNotCached) {
  const PolicyChoice forgetful{"perfect-lfu", {{"history", "1"}}};
  EXPECT_EQ(left_by(forgetful, 1, "AABXYZBXYZB"), "A");
  EXPECT_EQ(left_by(forgetful, 1, "AAXYZABB"), "A");
}

TEST(Slru, ProbationDoesNotBorrowFromTheProtectedList) {
  EXPECT_EQ(left_by({"slru"}, 5, "ABCDE"), "DE");
}

TEST(Slru, TheProtectedListOverflowsIntoProbation) {
  EXPECT_EQ(left_by({"slru"}, 4, "AABBCCD"), "ABCD");
  EXPECT_EQ(left_by({"slru"}, 4, "AABBCCDE"), "BCDE");
}

TEST(Slru, AdmitsAnObjectThatIsLargerThanProbation) {
  LoneRouter router(LoneRouter::with({"slru"}, {tier_of_bytes(10)}));
  router.fetch("AABB");
  router.fetch('C', {.size = 9});
  EXPECT_EQ(router.contents(), "BC");
}

TEST(Sieve, TheHandRestsWhereItEvicted) {
  EXPECT_EQ(left_by({"sieve"}, 3, "ABCAD"), "ACD");
  EXPECT_EQ(left_by({"sieve"}, 3, "ABCADE"), "ADE");
  EXPECT_EQ(left_by({"sieve"}, 3, "ABCADEDEF"), "DEF");
}

TEST(S3Fifo, TwoHitsOrAReturnEarnAPlaceInTheMainQueue) {
  EXPECT_EQ(left_by({"s3fifo"}, 3, "AABCDEF"), "DEF");
  EXPECT_EQ(left_by({"s3fifo"}, 3, "AAABCDEF"), "AEF");
  EXPECT_EQ(left_by({"s3fifo"}, 3, "ABCDAEFG"), "AFG");
}

TEST(S3Fifo, TheRevisedRuleFillsTheMainQueueUntilTheFirstEviction) {
  const PolicyChoice revised{"s3fifo", {{"variant", "revised"}, {"small", "0.25"}}};
  EXPECT_EQ(left_by(revised, 4, "ABCDEFG"), "BCDG");
  EXPECT_EQ(left_by({"s3fifo", {{"small", "0.25"}}}, 4, "ABCDEFG"), "DEFG");
}

TEST(S3Fifo, TheRevisedRulePassesOnWhatWouldFillTheSmallQueue) {
  LoneRouter router(LoneRouter::with({"s3fifo", {{"variant", "revised"}}},
                                     {tier_of_bytes(100), tier_of_bytes(1000)}));
  router.fetch('A', {.size = 9});
  router.fetch('B', {.size = 10});
  router.fetch('C', {.size = 100});
  EXPECT_EQ(router.contents(0), "A");
  EXPECT_EQ(router.contents(1), "B");
}

}  // namespace
}  // namespace tiernet::test
