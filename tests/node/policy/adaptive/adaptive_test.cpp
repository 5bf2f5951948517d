#include <gmock/gmock.h>

#include "node/policy/adaptive/demand.hpp"
#include "tests/support/test_network.hpp"

namespace tiernet::test {
namespace {

using namespace std::chrono_literals;

TEST(AdaptiveDemand, FollowsTheSharesOfSteadyDemand) {
  adaptive::Demand demand(10);
  Random random(1);
  for (int i = 0; i < 20'000; ++i) demand.record(random.chance(0.2) ? 0 : 1 + random.below(80));
  EXPECT_NEAR(demand.outlook(0).chance, 0.2, 0.03);
  EXPECT_NEAR(demand.outlook(7).chance, 0.01, 0.003);
  EXPECT_EQ(demand.outlook(999).chance, 0);
}

TEST(AdaptiveDemand, ForgetsWhenPopularityMovesOn) {
  adaptive::Demand demand(10);
  Random random(1);
  for (ObjectKey i = 0; i < 10'100; ++i) demand.record(i / 500 * 10 + random.below(10));
  EXPECT_GT(demand.outlook(205).chance, 20 * demand.outlook(105).chance);
}

TEST(AdaptiveDemand, DiscountsAScan) {
  adaptive::Demand demand(10);
  for (ObjectKey i = 0; i < 5000; ++i) demand.record(i % 2 == 0 ? i % 20 : 1000 + i);
  EXPECT_LT(demand.outlook(5999).chance, demand.outlook(0).chance / 1000);
}

TEST(AdaptiveDemand, TrustsNearbyRequestsOnlyWhileTheyComeTrue) {
  for (const bool comes_true : {true, false}) {
    adaptive::Demand demand(10);
    Random random(1);
    for (int i = 0; i < 10'000; ++i) demand.hear(random.below(1000));
    for (int i = 0; i < 1000; ++i) demand.hear(5000);
    for (int i = 0; i < 400; ++i) {
      demand.record(comes_true ? random.below(1000) : 2000 + random.below(20));
    }
    if (comes_true) {
      EXPECT_GT(demand.outlook(5000).chance, 0.04);
    } else {
      EXPECT_LT(demand.outlook(5000).chance, 0.004);
    }
  }
}

/// Node 0 hangs off node 1, which is on the way to the origin, node 2.
class AdaptiveLine : public testing::Test {
 protected:
  AdaptiveLine() {
    for (RouterConfig& config : configs) {
      config.cache = config.forwarding = {"adaptive"};
      for (LinkConfig& link : config.links) link.delay = 1ms;
    }
    configs[1].links[1].delay = configs[2].links[0].delay = 50ms;
  }

  static void request_skewed(TestNetwork& network, NodeId node, int requests, Random& random) {
    for (; requests > 0; --requests) {
      network.ask(node, static_cast<ObjectId>(random.below(1 + random.below(1000))));
      network.run_until(network.now() + 20ms);
    }
  }

  std::vector<RouterConfig> configs = line_of(3);
};

TEST_F(AdaptiveLine, LeavesTheRouteForACopyNearbyUnlessToldNotTo) {
  configs[0].tiers = {tier_of(5)};
  for (const bool detours : {true, false}) {
    configs[1].forwarding.parameters["detours"] = detours ? "true" : "false";
    TestNetwork network(configs);
    network.fetch(0, {1});
    network.run_until(1s);
    network.fetch(1, {1});
    EXPECT_DOUBLE_EQ(network.total_delay(1), detours ? 0.002 : 0.1);
  }
}

TEST_F(AdaptiveLine, NeighboursHoldDifferentObjects) {
  configs[0].tiers = configs[1].tiers = {tier_of(4)};
  TestNetwork network(configs);
  Random random(1);
  for (int i = 0; i < 600; ++i) {
    network.fetch(0, {static_cast<ObjectId>(random.below(8))});
    network.run_until(network.now() + 200ms);
  }
  std::vector<ObjectId> held = network.contents(0, 0);
  for (const ObjectId object : network.contents(1, 0)) held.push_back(object);
  EXPECT_THAT(held, testing::UnorderedElementsAre(0, 1, 2, 3, 4, 5, 6, 7));
}

TEST_F(AdaptiveLine, KeepsNothingInATierSlowerThanTheNetwork) {
  configs[1].tiers = {tier_of(50)};
  configs[1].tiers[0].read_rate = Rate{2};
  TestNetwork network(configs);
  network.run_until(1s);
  network.fetch(0, {1, 1, 1, 2, 2});
  EXPECT_THAT(network.contents(1, 0), testing::IsEmpty());
}

TEST_F(AdaptiveLine, StopsWritingWhatIsNeverAskedForAgain) {
  set_catalog(configs, {.objects = 5000});
  configs[1].tiers = {tier_of(10)};
  TestNetwork network(configs);
  for (ObjectId object = 0; object < 2500; ++object) network.fetch(0, {object});
  const std::uint64_t before = network.measured(1).tiers[0].admissions;
  for (ObjectId object = 2500; object < 5000; ++object) network.fetch(0, {object});
  EXPECT_EQ(network.measured(1).tiers[0].admissions, before);
}

TEST_F(AdaptiveLine, PassesOverAFailedTierUntilItHeals) {
  configs[1].tiers = {tier_of(5), tier_of(5)};
  configs[1].changes = {{.time = 1ms, .kind = Change::Kind::tier_fails},
                        {.time = 20s, .kind = Change::Kind::tier_heals}};
  TestNetwork network(configs);
  Random random(1);
  request_skewed(network, 0, 950, random);
  EXPECT_THAT(network.contents(1, 1), testing::SizeIs(5));
  EXPECT_LT(network.measured(1).tiers[0].writes_refused, 30);
  request_skewed(network, 0, 500, random);
  EXPECT_THAT(network.contents(1, 0), testing::SizeIs(5));
}

TEST_F(AdaptiveLine, GoesUpstreamWhenItsTierHasBecomeSlower) {
  configs[1].tiers = {tier_of(5)};
  configs[1].changes = {{.time = 1s, .kind = Change::Kind::tier_slows, .rate = Rate{1}}};
  TestNetwork network(configs);
  network.fetch(1, {1, 1});
  EXPECT_DOUBLE_EQ(network.total_delay(1), 0.1);
  network.run_until(2s);
  network.fetch(1, {1});
  EXPECT_DOUBLE_EQ(network.total_delay(1), 0.2);
}

TEST_F(AdaptiveLine, SpendsAWriteBudgetOnceTheTierIsFull) {
  configs[1].tiers = {tier_of(100)};
  configs[1].tiers[0].write_budget = Rate{0.25};
  configs[1].measure_from = 40s;
  TestNetwork network(configs);
  Random random(1);
  request_skewed(network, 0, 22'000, random);
  const auto admissions = static_cast<double>(network.measured(1).tiers[0].admissions);
  EXPECT_LE(admissions, 1.05 * 0.25 * 400);
  EXPECT_GE(admissions, 0.5 * 0.25 * 400);
}

}  // namespace
}  // namespace tiernet::test
