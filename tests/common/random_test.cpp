#include "common/random.hpp"

#include <gtest/gtest.h>

namespace tiernet {
namespace {

TEST(Random, IsSplitMix64) {
  Random random(0);
  EXPECT_EQ(random.next(), 0xe220a8397b1dcdaf);
  EXPECT_EQ(random.next(), 0x6e789e6aa1b965f4);
}

TEST(Random, ForksDependOnSeedAndLabelAlone) {
  EXPECT_EQ(Random(1).fork("a").next(), Random(1).fork("a").next());
  EXPECT_NE(Random(1).fork("a").next(), Random(1).fork("b").next());
  EXPECT_NE(Random(1).fork("a").next(), Random(2).fork("a").next());
}

TEST(Random, HasTheMeansOfItsDistributions) {
  constexpr int kDraws = 100'000;
  Random random(7);
  double exponential = 0;
  double squares = 0;
  for (int i = 0; i < kDraws; ++i) {
    exponential += random.exponential(3);
    squares += std::pow(random.normal(), 2);
  }
  EXPECT_NEAR(exponential / kDraws, 3, 0.03);
  EXPECT_NEAR(squares / kDraws, 1, 0.015);
}

}  // namespace
}  // namespace tiernet
