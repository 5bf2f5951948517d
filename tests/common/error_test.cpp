#include "common/error.hpp"

#include <vector>

#include <gtest/gtest.h>

namespace tiernet {
namespace {

TEST(Suggest, NamesTheClosestWordOrListsThemAll) {
  const std::vector<std::string> known{"lru", "fifo", "capacity"};
  EXPECT_EQ(suggest("lur", known), "did you mean 'lru'?");
  EXPECT_EQ(suggest("FIFO", known), "did you mean 'fifo'?");
  EXPECT_EQ(suggest("capcity", known), "did you mean 'capacity'?");
  EXPECT_EQ(suggest("belady", known), "expected one of: lru, fifo, capacity");
}

}  // namespace
}  // namespace tiernet
