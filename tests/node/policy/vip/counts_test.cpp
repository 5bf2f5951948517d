#include "node/policy/vip/counts.hpp"

#include <gmock/gmock.h>

namespace tiernet::vip {
namespace {

using testing::ElementsAre;
using testing::FieldsAre;

class VipCounts : public testing::Test {
 protected:
  /// Links and a tier that each take 2 objects a slot.
  Counts& make(std::size_t links, std::uint64_t places, double omega = 0) {
    config.links.assign(links, {.rate = Rate{2}});
    config.tiers = {{.capacity = {places}, .read_rate = Rate{2}, .admit_cost = 4, .evict_cost = 1}};
    neighbours.resize(links);
    for (FaceId face = 0; face < links; ++face) faces.push_back(face);
    return counts.emplace(config, std::chrono::seconds(1), omega);
  }
  std::vector<Transfer> forward() {
    return counts->forward(neighbours, [this](ObjectKey) { return std::span(faces); });
  }
  void take_in(const std::vector<Count>& inflow) { counts->update(inflow); }

  RouterConfig config;
  std::vector<FaceId> faces;
  std::vector<std::vector<Count>> neighbours;
  std::optional<Counts> counts;
};

TEST_F(VipCounts, TenLessTwoLinksPlusThreeLessTheDrainIsSeven) {
  make(2, 1);
  take_in({{1, 10}});
  counts->cache();
  EXPECT_EQ(forward().size(), 2);
  take_in({{1, 3}});
  EXPECT_EQ(counts->backlog(), 7);
}

TEST_F(VipCounts, ANodeSendsNoMoreThanItHolds) {
  make(1, 0);
  take_in({{1, 1}});
  counts->cache();
  EXPECT_THAT(forward(), ElementsAre(FieldsAre(0, FieldsAre(1, 1))));
  take_in({{1, 2}});
  EXPECT_EQ(counts->backlog(), 2);
}

TEST_F(VipCounts, TheLargestDifferenceIsServedFirstAndOnlyIfPositive) {
  make(3, 0);
  take_in({{1, 3}, {2, 3}});
  neighbours = {{{1, 2}, {2, 2}}, {}, {{1, 3}, {2, 5}}};
  EXPECT_THAT(forward(), ElementsAre(FieldsAre(1, FieldsAre(1, 2)), FieldsAre(0, FieldsAre(1, 1))));
}

TEST_F(VipCounts, OmegaHoldsBackAChangeUntilItPays) {
  make(0, 1, 1);
  take_in({{1, 2}});
  EXPECT_EQ(counts->cache(), 0) << "2 x 2 does not exceed the cost of 4";
  take_in({{1, 1}});
  EXPECT_EQ(counts->cache(), 4);
  take_in({{2, 3}});
  EXPECT_EQ(counts->cache(), 0) << "2 x 3 - 4 is less than 2 x 1 + 1";
  take_in({});
  EXPECT_EQ(counts->cache(), 5);
}

}  // namespace
}  // namespace tiernet::vip
