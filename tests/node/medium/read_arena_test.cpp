#include "node/medium/read_arena.hpp"

#include <vector>

#include <gtest/gtest.h>

namespace tiernet {
namespace {

TEST(ReadArena, GivesWholeBlocksThatNeverOverlapAlsoBeyondItsPage) {
  for (const bool huge : {false, true}) {
    ReadArena arena(huge);
    std::vector<std::span<std::uint8_t>> taken;
    for (std::uint8_t mark = 0; mark < 128; ++mark) {
      const std::size_t size = 1 + 500 * mark;
      const auto space = taken.emplace_back(arena.take(size));
      EXPECT_EQ(space.size(), round_up(size, kBlockSize));
      EXPECT_EQ(reinterpret_cast<std::uintptr_t>(space.data()) % kBlockSize, 0);
      space.front() = space.back() = mark;
    }
    for (std::size_t mark = 0; mark < taken.size(); ++mark) {
      EXPECT_EQ(taken[mark].front(), mark);
      EXPECT_EQ(taken[mark].back(), mark);
    }
  }
}

}  // namespace
}  // namespace tiernet
