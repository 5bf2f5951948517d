#include <cmath>

#include <gmock/gmock.h>

#include "tests/node/policy/lone_router.hpp"

namespace tiernet::test {
namespace {

using namespace std::chrono_literals;
using testing::DoubleNear;
using testing::ElementsAre;

/// A consumer at 0, routers at 1, 2, 4 and 5, a relay at 3, and the origin at 6.
class Placement : public testing::Test {
 protected:
  static constexpr std::array<NodeId, 4> kRouters{1, 2, 4, 5};
  static constexpr ObjectId kObjects = 1000;

  static std::vector<RouterConfig> line(const PolicyChoice& placement) {
    auto configs = line_of(7);
    for (RouterConfig& config : configs) {
      config.cache = {"lru"};
      config.placement = placement;
    }
    for (const NodeId node : kRouters) configs[node].tiers = {tier_of(kObjects)};
    return configs;
  }

  static std::vector<NodeId> holders(TestNetwork& network, ObjectId object) {
    std::vector<NodeId> nodes;
    std::ranges::copy_if(kRouters, std::back_inserter(nodes), [&](NodeId node) {
      return network.router(node).tiers().find(key_of(object)).has_value();
    });
    return nodes;
  }

  static std::vector<NodeId> holders_after_request(TestNetwork& network) {
    network.fetch(0, {1});
    return holders(network, 1);
  }

  /// Asks once for every object, and gives the share of them that each router took.
  static std::vector<double> shares(TestNetwork& network) {
    for (ObjectId object = 0; object < kObjects; ++object) network.fetch(0, {object});
    std::vector<double> taken;
    taken.reserve(kRouters.size());
    for (const NodeId node : kRouters) {
      taken.push_back(static_cast<double>(network.router(node).tiers().objects(0)) / kObjects);
    }
    return taken;
  }

  /// Within three standard deviations.
  static auto drawn_with(double probability) {
    return DoubleNear(probability, 3 * std::sqrt(probability * (1 - probability) / kObjects));
  }
};

TEST_F(Placement, LcdCopiesOneRouterDownAtEachRequest) {
  TestNetwork network(line({"lcd"}));
  EXPECT_THAT(holders_after_request(network), ElementsAre(5));
  EXPECT_THAT(holders_after_request(network), ElementsAre(4, 5));
  EXPECT_THAT(holders_after_request(network), ElementsAre(2, 4, 5));
}

TEST_F(Placement, McdMovesTheCopyUntilItReachesTheEdge) {
  auto configs = line({"mcd"});
  set_catalog(configs, {.objects = 10, .sizes = {30'000}, .mean_size = 30'000});
  TestNetwork network(configs);
  for (const NodeId node : {5, 4, 2, 1, 1}) {
    EXPECT_THAT(holders_after_request(network), ElementsAre(node));
  }
  EXPECT_EQ(network.measured(5).links[1].interest_packets, 4) << "a moved copy serves every chunk";
}

TEST_F(Placement, ModuloCountsRoutersFromTheServingNode) {
  TestNetwork by_three(line({"modulo"}));
  EXPECT_THAT(holders_after_request(by_three), ElementsAre(2));
  EXPECT_THAT(holders_after_request(by_three), ElementsAre(2));
  TestNetwork by_two(line({"modulo", {{"radius", "2"}}}));
  EXPECT_THAT(holders_after_request(by_two), ElementsAre(1, 4));
}

TEST_F(Placement, Cl4mBreaksTiesTowardsTheConsumer) {
  auto configs = line({"cl4m"});
  const std::array betweenness{0.0, 0.1, 0.3, 0.9, 0.1 + 0.2, 0.2, 0.0};
  for (NodeId node = 0; node < 7; ++node) configs[node].facts["betweenness"] = {betweenness[node]};
  TestNetwork network(configs);
  EXPECT_THAT(holders_after_request(network), ElementsAre(2));
  EXPECT_THAT(holders_after_request(network), ElementsAre(1, 2));
}

TEST_F(Placement, EdgeLooksUpNoRouterButTheFirst) {
  TestNetwork network(line({"edge"}));
  network.fetch(3, {1});
  EXPECT_THAT(holders(network, 1), ElementsAre(4));
  EXPECT_THAT(holders_after_request(network), ElementsAre(1, 4));
  EXPECT_EQ(network.requests(0).by_cache, 0);
}

TEST_F(Placement, EveryEdgeKeepsACopyOfAnAggregatedAnswer) {
  auto configs = line({"edge"});
  configs[5].links[1].delay = 1s;
  TestNetwork network(configs);
  network.ask(3, 1);
  EXPECT_THAT(holders_after_request(network), ElementsAre(1, 4));
  EXPECT_EQ(network.measured(6).forwarder.origin_served, 1);
}

TEST_F(Placement, RandomChoiceLeavesExactlyOneCopy) {
  for (const char* name : {"random-choice", "crrp"}) {
    TestNetwork network(line({name}));
    EXPECT_THAT(shares(network), testing::Each(drawn_with(0.25)));
    for (ObjectId object = 0; object < kObjects; ++object) {
      EXPECT_EQ(holders(network, object).size(), 1);
    }
  }
}

TEST_F(Placement, AnAggregatedRequestGetsNoTarget) {
  // Faces 0 and 1 are below the router, and 2 is above it.
  constexpr Field<std::uint32_t> kTarget{"path.target"};
  RecordingNetwork network;
  Router router({.links = std::vector<LinkConfig>(3),
                 .origin_routes = {{{2}}},
                 .tiers = {tier_of(1)},
                 .placement = {"crrp"}},
                {.network = &network});
  for (const FaceId face : {0, 1}) {
    Interest interest{.nonce = face};
    router.receive(0s, face, interest);
  }
  Data data{.size = 1, .object_size = 1};
  data.fields.set(kTarget, 3);
  router.receive(0s, 2, data);
  ASSERT_EQ(network.data.size(), 2);
  EXPECT_EQ(network.data[0].packet.fields.get(kTarget), 2);
  EXPECT_EQ(network.data[1].packet.fields.get(kTarget), 0);
}

TEST_F(Placement, BernoulliDrawsAtEachRouter) {
  TestNetwork network(line({"bernoulli", {{"p", "0.4"}}}));
  EXPECT_THAT(shares(network), testing::Each(drawn_with(0.4)));
}

TEST_F(Placement, ProbCacheFollowsItsFormula) {
  auto configs = line({"probcache", {{"window", "4"}}});
  configs[1].tiers = {tier_of_bytes(std::uint64_t{2} * kObjects * 8192)};
  TestNetwork network(configs);
  // In thousands of objects. The node before router 2 is the relay, and before 5 the origin.
  const auto probability = [](double reach, double own, double position) {
    return drawn_with(reach / (4 * own) * std::pow(position / 4, 4));
  };
  EXPECT_THAT(shares(network), ElementsAre(probability(3, 2, 4), probability(3, 1, 3),
                                           probability(5, 1, 2), probability(5, 1, 1)));
}

TEST_F(Placement, DataFromOtherSoftwareHasNoFields) {
  const auto keeps = [](PolicyChoice placement) {
    RouterConfig config = LoneRouter::with({"lru"}, {tier_of(1)});
    config.placement = std::move(placement);
    LoneRouter router(config);
    router.fetch('A');
    return router.holds('A');
  };
  for (const char* name : {"lcd", "mcd", "cl4m", "random-choice", "edge"}) {
    EXPECT_TRUE(keeps({name})) << name;
  }
  EXPECT_TRUE(keeps({"probcache", {{"window", "1"}}}));
  EXPECT_FALSE(keeps({"modulo"}));
  EXPECT_FALSE(keeps({"crrp"}));
}

}  // namespace
}  // namespace tiernet::test
