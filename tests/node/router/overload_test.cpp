// A router that is asked for more than it can give, in virtual time. bench/overload has a real one.
#include <gtest/gtest.h>

#include "tests/support/recording_network.hpp"
#include "tests/support/test_network.hpp"

namespace tiernet::test {
namespace {

using namespace std::chrono_literals;

/// Node 1 can give node 0 a hundred objects a second.
class Overload : public testing::Test {
 protected:
  static constexpr std::uint32_t kLimit = 20;

  Overload() {
    for (RouterConfig& config : configs) config.classes[0].retries = 0;
    configs[1].limits = {.pit_entries = kLimit, .link_queue = kLimit, .tier_queue = kLimit};
  }

  /// Gives the answers that came meanwhile.
  static std::uint64_t offer(TestNetwork& network, int rate, int seconds) {
    const std::uint64_t before = network.requests(0).completed;
    for (int request = 0; request < rate * seconds; ++request) {
      network.ask(0, request % 1000);
      network.run_until(network.now() + Duration(1s) / rate);
      const NodeReport& report = network.report(1);
      EXPECT_LE(report.pit_entries, kLimit);
      EXPECT_LE(report.link_queues[0], kLimit);
      if (!report.tiers.empty()) {
        EXPECT_LE(report.tiers[0].queue, kLimit);
      }
    }
    return network.requests(0).completed - before;
  }

  static void expect_to_cope(TestNetwork& network, std::uint64_t DropCounters::* reason) {
    const std::uint64_t goodput = offer(network, 200, 10);
    EXPECT_GE(goodput, 950);
    offer(network, 50, 1);
    const std::uint64_t dropped = network.report(1).drops.*reason;
    EXPECT_NEAR(static_cast<double>(dropped), 1000, 50);
    EXPECT_EQ(offer(network, 50, 5), 250);
    EXPECT_EQ(network.report(1).drops.*reason, dropped);
  }

  std::vector<RouterConfig> configs = line_of(3);
};

TEST_F(Overload, OfALink) {
  configs[1].links[0].rate = Rate{100};
  TestNetwork network(configs);
  expect_to_cope(network, &DropCounters::link_queue);
}

TEST_F(Overload, OfThePit) {
  configs[1].links[1].delay = configs[2].links[0].delay = 100ms;
  TestNetwork network(configs);
  expect_to_cope(network, &DropCounters::pit_full);
}

TEST_F(Overload, OfATier) {
  configs[1].cache = {"lru"};
  configs[1].tiers = {tier_of(1000)};
  configs[1].tiers[0].read_rate = Rate{100};
  TestNetwork network(configs);
  for (ObjectId object = 0; object < 1000; ++object) network.fetch(0, {object});
  expect_to_cope(network, &DropCounters::tier_queue);
}

TEST(Bounds, HoldForInterestsThatJoinOthers) {
  RecordingNetwork network;
  Router router(
      {.links = std::vector<LinkConfig>(2), .origin_routes = {{{1}}}, .limits = {.pit_entries = 5}},
      {.network = &network});
  std::uint32_t nonce = 0;
  for (const Time now : {0s, 10s}) {
    for (int count = 0; count < 10; ++count) {
      ++nonce;
      Interest interest{.object = key_of(nonce / 11), .nonce = nonce, .token = PitToken(nonce)};
      router.receive(now, 0, interest);
    }
  }
  EXPECT_EQ(network.nacks.size(), 2 * 4);
  EXPECT_EQ(router.drops().pit_full, 2 * 4);
}

TEST(Bounds, HoldForVictimsThatWaitToBeRead) {
  auto configs = line_of(2);
  configs[0].cache = {"lru"};
  configs[0].tiers = {tier_of(1), tier_of(100)};
  configs[0].tiers[0].read_rate = Rate{1};
  configs[0].tiers[0].read_on_evict = true;
  configs[0].limits.tier_queue = 5;
  TestNetwork network(configs);
  for (ObjectId object = 0; object < 21; ++object) network.ask(0, object);
  network.run_until(1ms);
  EXPECT_EQ(network.report(0).tiers[1].objects, 20 - 5);
}

}  // namespace
}  // namespace tiernet::test
