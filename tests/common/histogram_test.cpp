#include "common/histogram.hpp"

#include <gtest/gtest.h>

namespace tiernet {
namespace {

using namespace std::chrono_literals;

TEST(Histogram, IsExactForFewDistinctValues) {
  Histogram histogram;
  for (const Duration value : {0ms, 72ms, 72ms, 80ms}) histogram.add(value);
  EXPECT_EQ(histogram.count(), 4);
  EXPECT_EQ(histogram.total_seconds(), 0.224);
  EXPECT_EQ(histogram.quantile_seconds(0.25), 0);
  EXPECT_EQ(histogram.quantile_seconds(0.5), 0.072);
  EXPECT_EQ(histogram.quantile_seconds(0.99), 0.080);
}

TEST(Histogram, MergedQuantilesAreWithinOnePercent) {
  Histogram odd;
  Histogram even;
  for (int i = 1; i <= 10'000; ++i) (i % 2 == 0 ? even : odd).add(i * 1ms);
  odd += even;
  EXPECT_NEAR(odd.quantile_seconds(0.5), 5, 0.05);
  EXPECT_NEAR(odd.quantile_seconds(0.99), 9.9, 0.099);
}

}  // namespace
}  // namespace tiernet
