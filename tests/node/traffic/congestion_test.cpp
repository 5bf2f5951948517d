// The consumer's window and time-out, by themselves and over a line of routers.
#include <gtest/gtest.h>

#include "node/traffic/congestion_window.hpp"
#include "tests/support/test_network.hpp"

namespace tiernet::test {
namespace {

using namespace std::chrono_literals;

void answer(CongestionWindow& window, int answers, Time now = {}) {
  for (; answers > 0; --answers) window.on_answer(now, 0s);
}

TEST(Aimd, DoublesThenHalvesOnceARoundTripThenAddsOne) {
  CongestionWindow window({.most = 1e9});
  answer(window, 99);
  EXPECT_EQ(window.size(), 100);
  window.on_congestion(0s, 100, 200);
  window.on_congestion(0s, 249, 260);
  EXPECT_EQ(window.size(), 50);
  answer(window, 51);
  EXPECT_EQ(window.size(), 51);
  window.on_congestion(0s, 250, 300);
  EXPECT_EQ(window.size(), 25);
}

TEST(Cubic, FallsToFourFifthsAndFollowsItsCurve) {
  CongestionWindow window({.most = 1e9, .cubic = true});
  answer(window, 249);
  window.on_congestion(0s, 0, 250);
  EXPECT_EQ(window.size(), 200);
  // K = cbrt(50 / 0.4) = 5 s, so the curve is at 250 then, and at 300 after 10 s.
  answer(window, 1500, 5s);
  EXPECT_NEAR(static_cast<double>(window.size()), 250, 1);
  answer(window, 1500, 10s);
  EXPECT_NEAR(static_cast<double>(window.size()), 300, 1);
}

class AdaptiveConsumer : public testing::Test {
 protected:
  AdaptiveConsumer() { rules().adapts_timeout = rules().adapts_window = true; }

  ClassConfig& rules() { return configs[0].classes[0]; }
  void set_size(std::uint64_t size) { set_catalog(configs, {.objects = 1000, .sizes = {size}}); }

  std::vector<RouterConfig> configs = line_of(3);
};

TEST_F(AdaptiveConsumer, BacksOffAndGivesUpOnADeadPathAfterAMinute) {
  set_size(100 * 8192);
  configs[1].links[1].loss = 1;
  TestNetwork network(configs);
  network.fetch(0, {1});
  EXPECT_EQ(network.now(), 60s);
  EXPECT_EQ(network.requests(0).failed, 1);
  EXPECT_EQ(network.requests(0).retransmissions, 3) << "only the first chunk probes";
}

TEST_F(AdaptiveConsumer, LearnsARoundTripThatIsAboveItsFirstTimeout) {
  configs[0].links[0].delay = configs[1].links[0].delay = 3s;
  TestNetwork network(configs);
  network.fetch(0, {1, 2, 3, 4});
  EXPECT_DOUBLE_EQ(network.total_delay(0), 4 * 6);
  EXPECT_EQ(network.requests(0).retransmissions, 1);
}

TEST_F(AdaptiveConsumer, RecoversAWholeWindowThatAnOutageLost) {
  set_size(200 * 8192);
  configs[2].links[0].rate = Rate{100 * 8192, Unit::bytes};
  configs[2].changes = {{.kind = Change::Kind::link_works, .until = 500ms},
                        {.time = 1s, .kind = Change::Kind::link_works}};
  TestNetwork network(configs);
  network.fetch(0, {1});
  EXPECT_EQ(network.requests(0).completed, 1);
  EXPECT_EQ(network.requests(0).retransmissions, 64);
  EXPECT_LT(network.now(), 7s) << "2 s of sending, and one time-out";
}

TEST_F(AdaptiveConsumer, IsNotStalledByRandomLoss) {
  set_size(512 * 8192);
  configs[2].links[0].loss = 0.02;
  configs[2].links[0].delay = 10ms;
  TestNetwork adaptive(configs);
  adaptive.fetch(0, {1, 2, 3, 4, 5});
  rules().adapts_timeout = rules().adapts_window = false;
  TestNetwork fixed(configs);
  fixed.fetch(0, {1, 2, 3, 4, 5});
  EXPECT_EQ(adaptive.requests(0).completed, 5);
  EXPECT_LT(adaptive.total_delay(0), 1.25 * fixed.total_delay(0));
}

}  // namespace
}  // namespace tiernet::test
