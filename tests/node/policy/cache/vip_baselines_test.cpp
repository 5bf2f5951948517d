#include <gmock/gmock.h>

#include "tests/support/test_network.hpp"

namespace tiernet::test {
namespace {

using testing::ElementsAre;
using testing::IsEmpty;

std::vector<RouterConfig> two_tier_line(PolicyChoice cache) {
  auto configs = line_of(2);
  configs[0].cache = std::move(cache);
  configs[0].tiers = {tier_of(1), tier_of(2)};
  return configs;
}

TEST(Lru, DropsAVictimThatIsOlderThanAllBelowIt) {
  TestNetwork network(two_tier_line({"lru"}));
  network.fetch(0, {1, 2, 3, 1, 2, 4});
  EXPECT_THAT(network.contents(0, 0), ElementsAre(4));
  EXPECT_THAT(network.contents(0, 1), ElementsAre(1, 2));
}

TEST(Lru, ByInsertionWritesEveryVictim) {
  TestNetwork network(two_tier_line({"lru", {{"recency", "insertion"}}}));
  network.fetch(0, {1, 2, 3, 1, 2, 4});
  EXPECT_THAT(network.contents(0, 1), ElementsAre(2, 3));
}

TEST(Lru, SendsAnArrivalDownIfItsRequestIsOlderThanTheVictims) {
  auto configs = two_tier_line({"lru"});
  configs[0].links[0].delay = std::chrono::seconds(1);
  TestNetwork network(configs);
  network.fetch(0, {1});
  network.ask(0, 2);
  network.fetch(0, {1});
  EXPECT_THAT(network.contents(0, 0), ElementsAre(1));
  EXPECT_THAT(network.contents(0, 1), ElementsAre(2));
}

TEST(Lru, ALateSecondAnswerIsNoMoreRecentThanItsRequest) {
  auto configs = line_of(2);
  configs[0].cache = {"lru"};
  configs[0].tiers = {tier_of(1)};
  configs[0].aggregate = false;
  configs[1].links[0].rate = Rate{1};
  TestNetwork network(configs);
  for (const ObjectId object : {1, 2, 1, 2}) network.ask(0, object);
  network.run_until(std::chrono::milliseconds(3500));
  EXPECT_THAT(network.contents(0, 0), ElementsAre(2));
}

TEST(Fifo, TreatsTheTiersAsOneQueue) {
  TestNetwork network(two_tier_line({"fifo"}));
  network.fetch(0, {1, 2, 3, 1, 4});
  EXPECT_THAT(network.contents(0, 0), ElementsAre(4));
  EXPECT_THAT(network.contents(0, 1), ElementsAre(2, 3));
}

TEST(RandomCache, NeverMovesAnObjectBetweenTiers) {
  TestNetwork network(two_tier_line({"random"}));
  for (ObjectId object = 0; object < 400; ++object) network.fetch(0, {object});
  const auto& tiers = network.measured(0).tiers;
  EXPECT_EQ(tiers[0].admissions + tiers[1].admissions, 400);
  EXPECT_NEAR(static_cast<double>(tiers[0].admissions), 200, 30);
}

std::vector<RouterConfig> cost_lfu_line(const char* omega) {
  auto configs = two_tier_line({"cost-lfu", {{"omega", omega}}});
  configs[0].tiers[0].nominal_rate = Rate{20};
  configs[0].tiers[1].nominal_rate = Rate{10};
  for (TierConfig& tier : configs[0].tiers) tier.admit_cost = 4;
  return configs;
}

TEST(CostLfu, GoesWhereTheBenefitIsHighestAndOffersTheVictimAgain) {
  TestNetwork network(cost_lfu_line("0"));
  network.fetch(0, {1, 2, 2, 3, 3, 4});
  EXPECT_THAT(network.contents(0, 0), ElementsAre(1)) << "an equal count displaces nothing";
  network.fetch(0, {4});
  EXPECT_THAT(network.contents(0, 0), ElementsAre(4));
  EXPECT_THAT(network.contents(0, 1), ElementsAre(2, 3));
}

TEST(CostLfu, WaitsUntilAnAdmissionPaysForItself) {
  TestNetwork network(cost_lfu_line("10"));
  network.fetch(0, {1, 1});
  EXPECT_THAT(network.contents(0, 0), IsEmpty());
  network.fetch(0, {1});
  EXPECT_THAT(network.contents(0, 0), ElementsAre(1));
}

}  // namespace
}  // namespace tiernet::test
