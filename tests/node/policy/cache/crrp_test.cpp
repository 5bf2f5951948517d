// CRRP, its variants, and DPA.
#include <gmock/gmock.h>

#include "common/error.hpp"
#include "node/policy/cache/dpa.hpp"
#include "node/policy/registry.hpp"
#include "tests/node/policy/lone_router.hpp"

namespace tiernet::test {
namespace {

using namespace std::chrono_literals;
using testing::ElementsAre;
using testing::IsEmpty;

class Crrp : public testing::Test {
 protected:
  static constexpr NodeId kR3 = 1;
  static constexpr NodeId kR2 = 2;
  static constexpr NodeId kR1 = 3;
  static constexpr NodeId kProducer = 4;
  static constexpr Field<double> kCost{"crrp.cost"};
  static constexpr Field<std::uint8_t> kProbe{"crrp.probe"};

  /// The worked example's network. Link costs are in milliseconds, and transfers take no time.
  static std::vector<RouterConfig> line(const PolicyChoice& cache, const char* placement) {
    auto configs = line_of(5);
    for (RouterConfig& config : configs) {
      config.cache = cache;
      config.placement = {placement};
      for (LinkConfig& link : config.links) link.kernel_shapes_delay_and_loss = true;
    }
    configs[kR1].links[1].delay = 5ms;
    configs[kR2].links[1].delay = 2ms;
    configs[kR3].links[1].delay = 1ms;
    configs[kR1].tiers = configs[kR2].tiers = {tier_of(1)};
    configs[kR3].tiers = {tier_of(2)};
    return configs;
  }

  /// The worked example up to time 7, with or without the probe at time 6.
  static std::unique_ptr<TestNetwork> play_example(bool probe) {
    const std::uint64_t seed = first_seed([&](std::uint64_t candidate) {
      Random entry = generator_of(candidate, "0", "cache");
      Random producer = generator_of(candidate, "4", "placement");
      for (int time = 1; time <= 7; ++time) {
        if (entry.chance(0.15) != (probe && time == 6)) return false;
      }
      const auto targets = [&](std::uint64_t target) { return producer.below(3) + 1 == target; };
      // The probe's Data has a target too, here R2, which must ignore it.
      return generator_of(candidate, "3", "placement").below(2) == 1 && targets(1) && targets(3) &&
             targets(1) && (!probe || targets(2)) && targets(3);
    });
    auto configs = line({"crrp", {{"q", "0.15"}}}, "crrp");
    for (RouterConfig& config : configs) config.seed = seed;

    struct Row {
      char object;
      NodeId served_by;
      std::vector<ObjectId> r1;
      std::vector<ObjectId> r3;
    };
    auto network = std::make_unique<TestNetwork>(configs);
    for (const Row& row :
         {Row{'A', kProducer, {'A'}, {}}, Row{'A', kR1, {'A'}, {'A'}},
          Row{'B', kProducer, {'A'}, {'A', 'B'}}, Row{'C', kProducer, {'C'}, {'A', 'B'}},
          Row{'B', kR3, {'C'}, {'A', 'B'}}, Row{'A', probe ? kProducer : kR3, {'C'}, {'A', 'B'}}}) {
      const std::uint64_t hops = network->requests(0).hops;
      network->run_until(network->now() + 1s);
      network->fetch(0, {static_cast<ObjectId>(row.object)});
      EXPECT_EQ(network->requests(0).hops - hops, row.served_by);
      EXPECT_EQ(network->contents(kR1, 0), row.r1);
      EXPECT_EQ(network->contents(kR3, 0), row.r3);
    }
    network->run_until(7s);
    network->fetch(0, {'D'});
    return network;
  }

  static Data costing(double cost, std::uint32_t size = 1) {
    Data data{.size = size};
    data.fields.set(kCost, cost);
    return data;
  }

  static Interest probe_at(std::uint8_t stage) {
    Interest interest;
    interest.fields.set(kProbe, stage);
    return interest;
  }

  const PolicyChoice no_probes{"crrp", {{"q", "0"}}};
};

TEST_F(Crrp, WorkedExample) {
  const auto network = play_example(true);
  EXPECT_THAT(network->contents(kR3, 0), ElementsAre('A', 'D'));
  EXPECT_THAT(network->contents(kR2, 0), IsEmpty());
  EXPECT_THAT(network->contents(kR1, 0), ElementsAre('C'));
}

TEST_F(Crrp, WorkedExampleWithoutItsProbe) {
  EXPECT_THAT(play_example(false)->contents(kR3, 0), ElementsAre('B', 'D'));
}

TEST_F(Crrp, EvictsByValueForEachByteUntilTheNewcomerFits) {
  LoneRouter router(LoneRouter::with(no_probes, {tier_of_bytes(100)}));
  router.now = 1s;
  router.fetch('A', costing(10, 50));
  router.fetch('B', costing(3, 10));
  router.fetch('C', costing(5, 20));
  router.fetch('D', costing(2, 20));
  router.fetch('E', costing(0, 60));
  EXPECT_EQ(router.contents(), "BCE");
  router.fetch('F', costing(99, 101));
  EXPECT_EQ(router.contents(), "BCE");
  EXPECT_GT(router.last_answer().get(kCost), 99) << "no copy was left, so the sum goes on";
}

TEST_F(Crrp, RemembersRequestsFromBeforeAnObjectWasCached) {
  const auto survivors = [&](std::uint8_t stage) {
    LoneRouter router(LoneRouter::with(no_probes, {tier_of(2)}));
    router.now = 1s;
    router.ask('A', probe_at(stage));
    router.deliver('A', {.fields = probe_at(1).fields});
    router.fetch("ABC");
    return router.contents();
  };
  EXPECT_EQ(survivors(1), "AC");
  EXPECT_EQ(survivors(2), "BC") << "a probe that has passed a copy is no request";
}

TEST_F(Crrp, KeepsServingWhileAProbeIsPending) {
  LoneRouter router(LoneRouter::with(no_probes, {tier_of(1)}));
  router.fetch('A');
  EXPECT_FALSE(router.ask('A', probe_at(1)));
  EXPECT_TRUE(router.ask('A'));
}

TEST_F(Crrp, MovesAVictimDownOnlyIfItSavesAsMuchAsWhatIsThere) {
  LoneRouter router(LoneRouter::with(no_probes, {tier_of(1), tier_of(1)}));
  router.fetch('A', costing(5));
  router.fetch('B', costing(1));
  router.fetch('C', costing(9));
  EXPECT_EQ(router.contents(1), "A");
  router.fetch('D');
  EXPECT_EQ(router.contents(1), "C");
}

TEST_F(Crrp, SamplesALargeCacheAndStillKeepsWhatIsValuable) {
  LoneRouter router(LoneRouter::with(no_probes, {tier_of(1000)}));
  for (ObjectId object = 0; object < 3000; ++object) {
    router.fetch(object, costing(object % 10 == 0 ? 100 : 1));
  }
  for (ObjectId object = 0; object < 3000; object += 10) EXPECT_TRUE(router.holds(object));
}

TEST_F(Crrp, CostsMayBeBytesInPlaceOfDelays) {
  LoneRouter router(LoneRouter::with({"crrp", {{"cost", "size"}}}, {}));
  router.fetch('A', costing(30, 7));
  EXPECT_EQ(router.last_answer().get(kCost), 37);
}

TEST_F(Crrp, VariantsComeFromThePlacement) {
  TestNetwork everywhere(line(no_probes, "lce"));
  TestNetwork spaced(line(no_probes, "modulo"));
  everywhere.fetch(0, {1});
  spaced.fetch(0, {1});
  for (const NodeId node : {kR1, kR2, kR3}) {
    EXPECT_THAT(everywhere.contents(node, 0), ElementsAre(1));
    EXPECT_EQ(spaced.contents(node, 0).size(), node == kR3 ? 1 : 0);
  }
}

using Dpa = Crrp;

TEST_F(Dpa, WorkedExample) {
  const std::vector<dpa::Candidate> path{{5, 10, 45}, {4, 14, 20}, {1, 16, 1}};
  EXPECT_EQ(dpa::choose(std::span(path).first(1)).gain, 5);
  EXPECT_EQ(dpa::choose(std::span(path).first(2)).gain, 36);
  EXPECT_EQ(dpa::choose(path).gain, 37);
  EXPECT_EQ(dpa::choose(path).routers, 0b110);
}

double dpa_objective(std::span<const dpa::Candidate> path, std::uint64_t routers) {
  double gain = 0;
  double next_rate = 0;
  for (std::size_t i = path.size(); i-- > 0;) {
    if ((routers >> i & 1) == 0) continue;
    gain += (path[i].rate - std::exchange(next_rate, path[i].rate)) * path[i].cost - path[i].loss;
  }
  return gain;
}

TEST_F(Dpa, AgreesWithExhaustiveSearch) {
  Random random(1);
  for (int trial = 0; trial < 300; ++trial) {
    std::vector<dpa::Candidate> path(1 + random.below(7));
    double cost = 0;
    for (auto& router : path) {
      router = {random.uniform(0.1, 5), cost += random.uniform(0, 5), random.uniform(0, 30)};
    }
    double best = 0;
    for (std::uint64_t routers = 0; routers < (1U << path.size()); ++routers) {
      best = std::max(best, dpa_objective(path, routers));
    }
    EXPECT_NEAR(dpa_objective(path, dpa::choose(path).routers), best, 1e-9);
  }
}

TEST_F(Dpa, PlacesAnObjectWhereItDisplacesLeastOnceItHasBeenSeenTwice) {
  auto configs = line({"dpa"}, "lce");
  configs[kR3].tiers = {tier_of(1)};
  TestNetwork network(configs);
  network.run_until(1s);
  network.fetch(0, {1});
  EXPECT_THAT(network.contents(kR3, 0), IsEmpty());
  network.fetch(0, {1, 1, 2, 2});
  EXPECT_THAT(network.contents(kR3, 0), ElementsAre(1));
  EXPECT_THAT(network.contents(kR2, 0), ElementsAre(2));
  EXPECT_THAT(network.contents(kR1, 0), IsEmpty());
}

TEST_F(Dpa, ChoosesAmongTheLowestRoutersOfAVeryLongPath) {
  auto configs = line_of(80);
  for (RouterConfig& config : configs) {
    config.cache = {"dpa"};
    config.tiers = {tier_of(1)};
  }
  TestNetwork network(configs);
  network.fetch(0, {1, 1});
  EXPECT_THAT(network.contents(0, 0), ElementsAre(1));
  EXPECT_THAT(network.contents(70, 0), IsEmpty());
}

TEST_F(Dpa, RefusesAPlacementThatWouldOverruleIt) {
  EXPECT_THROW(Registry::global().check(line({"dpa"}, "lcd")[kR1]), InputError);
}

}  // namespace
}  // namespace tiernet::test
