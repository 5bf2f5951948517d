#include "node/model/timeline.hpp"

#include <gtest/gtest.h>

namespace tiernet {
namespace {

using namespace std::chrono_literals;

TEST(Timeline, DoublesItsIntervalAndLosesNothing) {
  Timeline timeline;
  for (int second = 0; second < 1000; ++second) ++timeline.at(second * 1s).issued;
  EXPECT_EQ(timeline.interval(), 8s);
  ASSERT_EQ(timeline.samples().size(), 125);
  for (const Sample& sample : timeline.samples()) EXPECT_EQ(sample.issued, 8);
}

TEST(Timeline, MergesAtTheWiderInterval) {
  Timeline fine;
  Timeline coarse;
  ++fine.at(1500ms).issued;
  ++coarse.at(150s).issued;
  fine += coarse;
  EXPECT_EQ(fine.interval(), 1s);
  EXPECT_EQ(fine.samples()[1].issued, 1);
  EXPECT_EQ(fine.samples()[150].issued, 1);
}

}  // namespace
}  // namespace tiernet
