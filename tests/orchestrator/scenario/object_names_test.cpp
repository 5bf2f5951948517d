#include "orchestrator/scenario/workload/object_names.hpp"

#include <numeric>

#include <gmock/gmock.h>

#include "orchestrator/scenario/workload/known_sizes.hpp"
#include "orchestrator/scenario/workload/name_lookahead.hpp"

namespace tiernet::input {
namespace {

TEST(ObjectNames, FindsEveryNameAsTheIndexGrowsAndAfterASort) {
  constexpr std::uint32_t kCount = 5000;
  const auto written = [](std::uint32_t index) {
    return (index % 2 == 0 ? "" : "video") + std::to_string(kCount - index);
  };
  ObjectNames names;
  std::vector<std::uint32_t> indices;
  for (std::uint32_t index = 0; index < kCount; ++index) {
    ASSERT_FALSE(names.find(ObjectName::parse(written(index))));
    ASSERT_EQ(names.add(ObjectName::parse(written(index))), index);
    indices.push_back(index);
  }
  names.sort([&](Renumbering& order) { order.apply(indices); });
  EXPECT_EQ(names.name(0), "2");
  EXPECT_EQ(names.name(kCount / 2 + 5), "video11");
  for (ObjectId id = 0; id < kCount; ++id) {
    ASSERT_EQ(names.find(ObjectName::parse(written(indices[id]))), id);
  }
}

TEST(NameLookahead, NeverGivesAnotherObject) {
  ObjectNames names;
  std::vector<std::uint64_t> numbers(4000);
  std::iota(numbers.begin(), numbers.end(), 0);
  for (std::uint64_t number = 0; number < 2000; ++number) names.add({number});
  NameLookahead lookahead(names);
  lookahead.expect(numbers);
  EXPECT_EQ(lookahead.recall({1999}), 1999);
  for (const std::uint64_t number : numbers) {
    ASSERT_EQ(lookahead.recall({number}).value_or(number), number);
  }
  EXPECT_FALSE(lookahead.recall({0, "text"}));
}

TEST(KnownSizes, AsksForTimesOnlyWhenAnEarlierRowHasAnotherSize) {
  const auto size_after = [](bool keeps_times, std::uint64_t earlier_size) {
    KnownSizes sizes(keeps_times);
    sizes.add_object();
    sizes.show(0, 100, Time(2), false);
    sizes.show(0, earlier_size, Time(1), false);
    return sizes.all()[0];
  };
  EXPECT_EQ(size_after(false, 100), 100);
  EXPECT_THROW(size_after(false, 50), KnownSizes::NeedsTimes);
  EXPECT_EQ(size_after(true, 50), 50);
}

}  // namespace
}  // namespace tiernet::input
