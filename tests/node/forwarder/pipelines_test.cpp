// One router, with its neighbours played by hand: faces 0 and 1 are below it, 2 and 3 above.
#include <gtest/gtest.h>

#include "node/router/router.hpp"
#include "tests/support/recording_network.hpp"

namespace tiernet::test {
namespace {

using namespace std::chrono_literals;

class Pipelines : public testing::Test {
 protected:
  explicit Pipelines(bool aggregate = true)
      : router({.links = std::vector<LinkConfig>(4),
                .origin_routes = {{{2, 3}}},
                .forwarding = {"shortest-path"},
                .aggregate = aggregate},
               {.network = &network}) {}

  void interest(Time now, FaceId face, Interest packet) { router.receive(now, face, packet); }
  void data(Time now, Data packet) { router.receive(now, 2, packet); }
  void nack(FaceId face, NackReason reason, const Interest& refused) {
    Nack packet{reason, refused};
    router.receive(0s, face, packet);
  }

  RecordingNetwork network;
  Router router;
};

TEST_F(Pipelines, ANonceFromAnotherFaceIsALoop) {
  interest(0s, 0, {.nonce = 5});
  interest(0s, 1, {.nonce = 5});
  ASSERT_EQ(network.nacks.size(), 1);
  EXPECT_EQ(network.nacks[0].face, 1);
  EXPECT_EQ(network.nacks[0].packet.reason, NackReason::duplicate);
}

TEST_F(Pipelines, AnExpiredNonceIsALoopForSixSeconds) {
  interest(0s, 0, {.nonce = 5});
  interest(9s, 0, {.nonce = 5});
  EXPECT_EQ(network.nacks.size(), 1);
  interest(11s, 0, {.nonce = 5});
  EXPECT_EQ(network.interests.size(), 2);
}

TEST_F(Pipelines, RetransmissionsGoUpstreamAfterAPauseThatDoubles) {
  std::uint32_t nonce = 0;
  for (const Time now : {0ms, 9ms, 10ms, 29ms, 30ms}) interest(now, 0, {.nonce = ++nonce});
  ASSERT_EQ(network.interests.size(), 3);
  EXPECT_EQ(network.interests[1].packet.nonce, 3);
  EXPECT_EQ(network.interests[2].packet.nonce, 5);
}

TEST_F(Pipelines, EachDownstreamGetsItsOwnTokenBack) {
  interest(0s, 0, {.nonce = 1, .token = PitToken(77)});
  interest(0s, 1, {.nonce = 2});
  ASSERT_EQ(network.interests.size(), 1);
  EXPECT_NE(network.interests[0].packet.token, PitToken(77));
  data(1s, {});
  ASSERT_EQ(network.data.size(), 2);
  EXPECT_EQ(network.data[0].packet.token, PitToken(77));
  EXPECT_TRUE(network.data[1].packet.token.empty());
}

TEST_F(Pipelines, DataAfterTheLifetimeIsDropped) {
  interest(0s, 0, {.lifetime = 1s});
  data(1s, {.token = network.interests[0].packet.token});
  EXPECT_TRUE(network.data.empty());
  EXPECT_EQ(router.drops().unsolicited, 1);
  EXPECT_EQ(router.drops().expired, 1);
}

TEST_F(Pipelines, ANackTriesTheOtherNextHopThenGoesDownWithTheMildestReason) {
  interest(0s, 0, {.nonce = 1});
  interest(0s, 1, {.nonce = 2});
  nack(2, NackReason::congestion, {.nonce = 9});
  nack(3, NackReason::congestion, {.nonce = 1});
  ASSERT_EQ(network.interests.size(), 1) << "a wrong nonce or face counts for nothing";
  nack(2, NackReason::congestion, {.nonce = 1});
  ASSERT_EQ(network.interests.back().face, 3);
  nack(3, NackReason::no_route, {.nonce = 1});
  ASSERT_EQ(network.nacks.size(), 2);
  EXPECT_EQ(network.nacks[1].packet.reason, NackReason::congestion);
  EXPECT_EQ(network.nacks[1].packet.interest.nonce, 2);
}

TEST_F(Pipelines, LaterChunksFollowAFirstThatANackRerouted) {
  constexpr std::uint64_t kSize = 4 * 8192;
  interest(0s, 0, {.chunk = 0, .nonce = 1, .object_size = kSize});
  interest(0s, 0, {.chunk = 1, .nonce = 2, .object_size = kSize});
  nack(2, NackReason::congestion, network.interests[0].packet);
  interest(0s, 0, {.chunk = 2, .nonce = 3, .object_size = kSize});
  ASSERT_EQ(network.interests.size(), 4);
  EXPECT_EQ(network.interests[1].face, 2);
  EXPECT_EQ(network.interests[2].face, 3);
  EXPECT_EQ(network.interests[3].face, 3);
}

TEST_F(Pipelines, ANeighboursRetransmissionGoesUpstreamOnEitherSideOfTheExpiry) {
  ObjectKey object = 0;
  for (const Duration jitter : {-2ms, 0ms, 2ms}) {
    const Time start = 10s * ++object;
    const ObjectKey key = catalog_key(static_cast<ObjectId>(object), 0);
    interest(start, 0, {.object = key, .nonce = 1, .lifetime = 1s, .token = PitToken(1)});
    interest(start + 1s + jitter, 0,
             {.object = key, .nonce = 2, .lifetime = 1s, .token = PitToken(2)});
    EXPECT_EQ(network.interests.size(), 2 * object);
  }
}

TEST(Reports, TellPoliciesNothing) {
  for (const bool watched : {false, true}) {
    RecordingNetwork network;
    Router router({.links = std::vector<LinkConfig>(3), .origin_routes = {{{1, 2}}}},
                  {.network = &network});
    Interest lost{.object = catalog_key(1, 0), .lifetime = 1s};
    router.receive(0s, 0, lost);
    for (int look = 0; watched && look < 2; ++look) {
      EXPECT_EQ(router.report(2s).pit_entries, 0);
      EXPECT_EQ(router.report(2s).drops.expired, 1);
    }
    // `lrt` would shun the first next hop, had it heard of the time-out.
    Interest next{.object = catalog_key(2, 0)};
    router.receive(3s, 0, next);
    EXPECT_EQ(network.interests.at(1).face, 1);
    EXPECT_EQ(router.report(3s).drops.expired, 1);
  }
}

TEST_F(Pipelines, AnInterestNeverGoesBackWhereItCameFrom) {
  interest(0s, 2, {});
  EXPECT_EQ(network.interests.at(0).face, 3);
}

TEST_F(Pipelines, TheHopLimitCountsDown) {
  interest(0s, 0, {.chunk = 0, .hop_limit = 0});
  interest(0s, 0, {.chunk = 1, .hop_limit = 1});
  interest(0s, 0, {.chunk = 2, .hop_limit = 2});
  ASSERT_EQ(network.interests.size(), 1);
  EXPECT_EQ(network.interests[0].packet.hop_limit, 1);
  EXPECT_EQ(router.drops().hop_limit, 2);
}

TEST_F(Pipelines, AnApplicationsNackGivesASpentInterestNoMoreHops) {
  constexpr FaceId kApplication = 4;
  router.set_route(0, {{kApplication, 2}});
  interest(0s, 0, {.hop_limit = 1});
  ASSERT_EQ(network.interests.size(), 1);
  nack(kApplication, NackReason::no_route, network.interests[0].packet);
  EXPECT_EQ(network.interests.size(), 1);
  EXPECT_EQ(network.nacks.size(), 1);
}

class PipelinesWithoutAggregation : public Pipelines {
 protected:
  PipelinesWithoutAggregation() : Pipelines(false) {
    for (std::uint32_t nonce = 0; nonce < 100; ++nonce) interest(0s, nonce % 2, {.nonce = nonce});
  }
};

TEST_F(PipelinesWithoutAggregation, TheTokenPairsDataWithItsInterest) {
  ASSERT_EQ(network.interests.size(), 100);
  data(1s, {.token = network.interests[2].packet.token});
  ASSERT_EQ(network.data.size(), 1);
  EXPECT_EQ(network.data[0].face, 0);
}

TEST_F(PipelinesWithoutAggregation, DataWithoutATokenAnswersAll) {
  data(1s, {});
  EXPECT_EQ(network.data.size(), 100);
  EXPECT_EQ(router.report(1s).pit_entries, 0);
}

}  // namespace
}  // namespace tiernet::test
