// Two names with one key, as when their hashes collide. Faces 0 and 1 are below, and 2 above.
#include "node/wire/foreign.hpp"

#include <array>

#include <gtest/gtest.h>

#include "node/medium/memory_medium.hpp"
#include "node/router/router.hpp"
#include "node/wire/name.hpp"
#include "tests/support/recording_network.hpp"

namespace tiernet::test {
namespace {

/// The parameter says whether a hit waits for its tier.
class CollidingNames : public testing::TestWithParam<bool> {
 protected:
  static constexpr ObjectKey kKey = kForeignKey | 1;

  void ask(FaceId face, std::string_view uri) {
    const auto name = wire::parse_name(uri);
    Interest interest{.object = kKey, .nonce = ++nonce, .name = name};
    router.receive(now, face, interest);
    router.wake(now += std::chrono::milliseconds(100));
  }

  void answer(std::string_view uri) {
    std::array<std::uint8_t, wire::kMaxPacketSize> buffer{};
    Data data{.object = kKey, .size = 1, .wire = wire::make_data({wire::parse_name(uri)}, buffer)};
    router.receive(now, 2, data);
  }

  Time now{};
  std::uint32_t nonce = 0;
  RecordingNetwork network;
  MemoryMedium memory;
  Router router{{.links = std::vector<LinkConfig>(3),
                 .prefix_routes = {{.route = {{2}}}},
                 .tiers = {{.capacity = {5},
                            .read_rate = GetParam() ? std::optional(Rate{100}) : std::nullopt}},
                 .cache = {"lru"}},
                {.network = &network, .media = {&memory}}};
};

TEST_P(CollidingNames, AreNeitherAggregatedNorAnsweredTogether) {
  ask(0, "/a");
  ask(1, "/b");
  EXPECT_EQ(network.interests.size(), 2);
  answer("/b");
  ASSERT_EQ(network.data.size(), 1);
  EXPECT_EQ(network.data[0].face, 1);
}

TEST_P(CollidingNames, DoNotShareACachedCopy) {
  ask(0, "/a");
  answer("/a");
  ask(1, "/b");
  EXPECT_EQ(network.interests.size(), 2);
  EXPECT_EQ(network.data.size(), 1);
  ask(0, "/a");
  EXPECT_EQ(network.data.size(), 2);
}

TEST_P(CollidingNames, HaveBoundedDownstreams) {
  const auto name = wire::parse_name("/a");
  while (nonce <= 1024) {
    Interest interest{.object = kKey, .nonce = ++nonce, .token = PitToken(nonce), .name = name};
    router.receive(now, 0, interest);
  }
  ASSERT_EQ(network.nacks.size(), 1);
  EXPECT_EQ(network.nacks[0].packet.reason, NackReason::congestion);
}

INSTANTIATE_TEST_SUITE_P(Tiers, CollidingNames, testing::Bool());

}  // namespace
}  // namespace tiernet::test
