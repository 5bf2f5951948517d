// Whole routers in virtual time: timing, chunks, aggregation and loss.
#include <gmock/gmock.h>

#include "tests/support/test_network.hpp"

namespace tiernet::test {
namespace {

using namespace std::chrono_literals;
using testing::ElementsAre;

class RouterLine : public testing::Test {
 protected:
  RouterLine() { configs[1].cache = {"lru"}; }

  template <class Change>
  void each_link(Change change) {
    for (RouterConfig& config : configs) std::ranges::for_each(config.links, change);
  }
  void use_objects_of(std::uint64_t size) {
    set_catalog(configs,
                {.objects = 1000, .sizes = {size}, .mean_size = static_cast<double>(size)});
  }

  std::vector<RouterConfig> configs = line_of(3);
};

TEST_F(RouterLine, OnlyDataQueuesForALink) {
  each_link([](LinkConfig& link) {
    link.rate = Rate{10};
    link.delay = 5ms;
  });
  TestNetwork network(configs);
  network.ask(0, 1);
  network.ask(0, 2);
  network.drain();
  EXPECT_DOUBLE_EQ(network.total_delay(0), 0.22 + 0.32);
  EXPECT_EQ(network.requests(0).hops, 4);
  EXPECT_EQ(network.measured(2).links[0].bytes, 2 * 8192);
}

TEST_F(RouterLine, InterestsPassDataOrWaitBehindIt) {
  configs = line_of(2);
  configs[0].origin_routes.push_back({{kLocalFace}});
  configs[1].origin_routes.push_back({{0}});
  for (const bool wait : {false, true}) {
    each_link([&](LinkConfig& link) {
      link.rate = Rate{10};
      link.interests_wait = wait;
    });
    TestNetwork network(configs);
    network.ask(0, 1);
    network.run_until(40ms);
    network.submit(1, {40ms, catalog_key(2, 1)});
    network.drain();
    EXPECT_DOUBLE_EQ(network.total_delay(1), wait ? 0.16 : 0.1);
  }
}

TEST_F(RouterLine, ChunksArePipelinedAndCachedWhole) {
  use_objects_of(4 * 8192 - 100);
  each_link([](LinkConfig& link) { link.rate = Rate{10}; });
  configs[1].tiers = {tier_of(5)};
  TestNetwork network(configs);
  network.fetch(0, {1, 1});
  EXPECT_DOUBLE_EQ(network.total_delay(0), 0.125 + 0.1);
  EXPECT_EQ(network.requests(0).by_cache, 1);
  const TierCounters& tier = network.measured(1).tiers[0];
  EXPECT_EQ(tier.hits, 1);
  EXPECT_EQ(tier.bytes_written, 4 * 8192 - 100);
  EXPECT_EQ(tier.bytes_read, tier.bytes_written);
}

TEST_F(RouterLine, StagedChunksAnswerUnlessTheyAreStale) {
  for (const bool must_be_fresh : {false, true}) {
    set_catalog(configs, {.objects = 10, .sizes = {10 * 8192}, .freshness = {10ms}});
    configs[2].links[0].rate = Rate{1};
    configs[1].tiers = {tier_of(5)};
    configs[0].classes[0].must_be_fresh = must_be_fresh;
    TestNetwork network(configs);
    network.ask(0, 1);
    network.run_until(450ms);
    network.fetch(0, {1});
    const std::uint64_t staged = must_be_fresh ? 0 : 4;
    EXPECT_EQ(network.requests(0).bytes_by_cache, staged * 8192);
    EXPECT_EQ(network.requests(0).bytes_by_aggregation, 6 * 8192);
    EXPECT_EQ(network.measured(2).links[0].data_packets, 14 - staged);
    EXPECT_EQ(network.measured(1).tiers[0].staged_hits, must_be_fresh ? 0 : 1);
  }
}

TEST_F(RouterLine, AnObjectEvictedHalfWayIsStillServedWhole) {
  use_objects_of(4 * 8192);
  configs[0].classes[0].window = 1;
  configs[0].links[0].delay = 1s;
  configs[1].tiers = {tier_of(1)};
  TestNetwork network(configs);
  network.fetch(1, {1});
  network.ask(0, 1);
  network.run_until(1500ms);
  network.fetch(1, {2});
  EXPECT_THAT(network.contents(1, 0), ElementsAre(2));
  EXPECT_EQ(network.measured(2).links[0].data_packets, 8);
}

TEST_F(RouterLine, ATierServesReadsAndWritesInTurn) {
  configs[1].tiers = {tier_of(1), tier_of(5)};
  for (TierConfig& tier : configs[1].tiers) {
    tier.read_rate = tier.write_rate = Rate{10};
    tier.read_on_evict = true;
  }
  TestNetwork network(configs);
  network.fetch(1, {1, 2});
  EXPECT_THAT(network.contents(1, 1), ElementsAre()) << "the victim is still being read";
  network.fetch(1, {2});
  EXPECT_DOUBLE_EQ(network.total_delay(1), 0.4) << "write, read of the victim, write, hit";
  EXPECT_THAT(network.contents(1, 1), ElementsAre(1));
}

TEST_F(RouterLine, ACapacityInBytesEvictsAsManyAsItMust) {
  set_catalog(configs, {.objects = 4, .sizes = {100, 100, 250, 1000}});
  configs[1].tiers = {{.capacity = {300, Unit::bytes}}};
  TestNetwork network(configs);
  network.fetch(0, {0, 1, 2, 3});
  EXPECT_THAT(network.contents(1, 0), ElementsAre(2));
  EXPECT_EQ(network.measured(1).tiers[0].evictions, 2);
}

TEST_F(RouterLine, AggregationSendsOneInterestForMany) {
  for (const bool aggregate : {true, false}) {
    for (RouterConfig& config : configs) config.aggregate = aggregate;
    configs[1].links[1].delay = 1s;
    TestNetwork network(configs);
    network.ask(1, 7);
    network.ask(0, 7);
    network.ask(0, 7);
    network.drain();
    EXPECT_EQ(network.requests(0).completed, 2);
    EXPECT_EQ(network.requests(0).by_aggregation, aggregate ? 2 : 0);
    EXPECT_EQ(network.measured(2).forwarder.origin_served, aggregate ? 1 : 3);
  }
}

TEST_F(RouterLine, LostChunksAreAskedForAgainAndStillCached) {
  use_objects_of(8 * 8192);
  each_link([](LinkConfig& link) { link.loss = 0.02; });
  configs[0].classes[0].retries = 10;
  configs[1].tiers = {tier_of(1000)};
  TestNetwork network(configs);
  for (ObjectId object = 0; object < 200; ++object) network.fetch(0, {object});
  EXPECT_EQ(network.requests(0).completed, 200);
  EXPECT_GT(network.requests(0).retransmissions, 50);
  EXPECT_GT(network.contents(1, 0).size(), 180);
}

TEST_F(RouterLine, ARequestFailsAfterItsRetriesAndLeavesNothing) {
  configs[1].links[1].loss = 1;
  TestNetwork network(configs);
  network.fetch(0, {1});
  EXPECT_EQ(network.now(), 16s);
  EXPECT_EQ(network.requests(0).failed, 1);
  EXPECT_EQ(network.requests(0).retransmissions, 3);
  EXPECT_EQ(network.report(0).pit_entries + network.report(1).pit_entries, 0);
}

TEST_F(RouterLine, ANewRouteTakesEffectDuringARun) {
  TestNetwork network(configs);
  network.router(1).set_route(0, {});
  network.fetch(0, {1});
  EXPECT_EQ(network.requests(0).failed, 1);
  EXPECT_LT(network.now(), 1s) << "Nacks spare the time-outs";
  network.router(1).set_route(0, {{1}});
  network.fetch(0, {1});
  EXPECT_EQ(network.requests(0).completed, 1);
}

TEST_F(RouterLine, MustBeFreshPassesAStaleCopyAndRenewsIt) {
  set_catalog(configs, {.objects = 10, .freshness = {1s}});
  configs[0].classes[0].must_be_fresh = true;
  configs[1].tiers = {tier_of(5)};
  TestNetwork network(configs);
  network.fetch(0, {1, 1});
  network.run_until(1s);
  network.fetch(0, {1, 1});
  EXPECT_EQ(network.requests(0).by_origin, 2);
  EXPECT_EQ(network.measured(1).tiers[0].admissions, 1);
}

TEST_F(RouterLine, WarmUpIsCountedApart) {
  configs[1].tiers = {tier_of(5)};
  configs[1].measure_from = 1s;
  TestNetwork network(configs);
  network.submit(0, {.object = key_of(1), .warmup = true});
  network.run_until(1s);
  network.fetch(0, {1});
  EXPECT_EQ(network.requests(0).issued, 1);
  EXPECT_EQ(network.measured(1).tiers[0].hits, 1);
  EXPECT_EQ(network.measured(1).tiers[0].admissions, 0);
}

TEST_F(RouterLine, AClosedLoopWaitsForItsAnswerAndThenThinks) {
  configs[0].links[0].delay = 1s;
  configs[0].classes[0].concurrency = 2;
  configs[0].classes[0].think_time = 500ms;
  TestNetwork network(configs);
  for (ObjectId object = 0; object < 6; ++object) network.ask(0, object);
  network.drain();
  EXPECT_EQ(network.now(), 4s);
  EXPECT_DOUBLE_EQ(network.total_delay(0), 6);
}

TEST_F(RouterLine, UnsolicitedDataIsKeptOnlyOnRequest) {
  configs[0].classes[0].unsolicited = true;
  configs[1].tiers = {tier_of(5)};
  for (const bool admit : {false, true}) {
    configs[1].admit_unsolicited = admit;
    TestNetwork network(configs);
    network.ask(0, 1);
    network.run_until(1s);
    EXPECT_EQ(network.contents(1, 0).size(), admit ? 1 : 0);
    EXPECT_EQ(network.report(1).drops.unsolicited, admit ? 0 : 1);
  }
}

TEST_F(RouterLine, AKeptTierServesAfterARestartAndGivesWayAsThePolicyFillsIt) {
  configs[1].tiers = {tier_of(3)};
  configs[1].tiers[0].keep = true;
  TestNetwork network(configs);
  network.fetch(0, {1, 2, 3});
  network.router(1).restart(network.now());
  network.fetch(0, {1, 4, 3});
  EXPECT_EQ(network.requests(0).by_cache, 2);
  EXPECT_THAT(network.contents(1, 0), ElementsAre(1, 3, 4));
  EXPECT_EQ(network.report(1).tiers[0].objects, 3);
  EXPECT_EQ(network.measured(1).tiers[0].admissions, 4) << "what was kept is not written again";
}

TEST_F(RouterLine, LimitsGiveCountedDrops) {
  use_objects_of(2 * 8192);
  configs[1].tiers = {tier_of(50)};
  configs[1].limits = {.pit_entries = 12, .staging_bytes = 8192};
  configs[2].links[0].rate = Rate{100};
  configs[2].limits.link_queue = 8;
  TestNetwork network(configs);
  for (ObjectId object = 0; object < 10; ++object) network.ask(0, object);
  network.drain();
  EXPECT_GT(network.report(1).drops.pit_full, 0);
  EXPECT_GT(network.report(1).drops.staging, 0);
  EXPECT_GT(network.report(2).drops.link_queue, 0);
  EXPECT_EQ(network.requests(0).completed + network.requests(0).failed, 10);
}

}  // namespace
}  // namespace tiernet::test
