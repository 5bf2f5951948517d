#include "node/medium/memory_medium.hpp"

#include <gmock/gmock.h>

namespace tiernet {
namespace {

TEST(MemoryMedium, KeepsChunksOfAnyLengthApart) {
  const std::vector<std::uint8_t> first{1, 2, 3};
  const std::vector<std::uint8_t> second{4};
  MemoryMedium medium;
  medium.release(*medium.write({}, std::vector<Bytes>{second, second, second}));
  const auto blob = *medium.write({}, std::vector<Bytes>{first, second});
  EXPECT_THAT(*medium.peek(blob, 0), testing::ElementsAre(1, 2, 3));
  EXPECT_THAT(*medium.peek(blob, 1), testing::ElementsAre(4));
}

}  // namespace
}  // namespace tiernet
