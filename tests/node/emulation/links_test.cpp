// One link by itself: its queue, its messages, its failures and what it counts.
#include "node/emulation/links.hpp"

#include <gtest/gtest.h>

#include "node/model/node_state.hpp"
#include "tests/support/recording_network.hpp"

namespace tiernet::test {
namespace {

using namespace std::chrono_literals;

class OneLink {
 public:
  explicit OneLink(LinkConfig link, RouterConfig config = {.messages = MessageModel::linked})
      : node(with(std::move(link), std::move(config))),
        links(node, EmulationConfig(node.config), network) {
    links.expect_messages();
  }

  void run_until(Time time) {
    while (links.next_wake() <= time) {
      node.now = links.next_wake();
      links.wake();
      message_times.resize(network.messages.size(), node.now);
    }
    node.now = time;
  }
  void send_data(std::uint32_t bytes, ObjectKey object = 0) {
    links.send(0, Data{.object = object, .size = bytes, .object_size = bytes}, Purpose::measured);
  }
  void send_message(std::size_t bytes) {
    links.send(0, Message{.body = std::vector<std::uint8_t>(bytes)});
  }
  const LinkCounters& counters(Purpose purpose = Purpose::measured) {
    links.update_report();
    return node.ledger(purpose).links[0];
  }

  RecordingNetwork network;
  NodeState node;
  Links links;
  std::vector<Time> message_times;

 private:
  static RouterConfig with(LinkConfig link, RouterConfig config) {
    config.links = {std::move(link)};
    return config;
  }
};

constexpr Rate kBytePerMillisecond{1000, Unit::bytes};

TEST(LinkedMessages, PassQueuedDataAndDelayIt) {
  OneLink link({.rate = kBytePerMillisecond, .delay = 5ms, .interests_wait = true});
  link.send_data(100);
  link.send_data(100);
  link.links.send(0, Interest{});
  link.run_until(10ms);
  link.send_message(30);
  EXPECT_EQ(link.links.backlog(0), 220ms);
  link.run_until(1s);
  EXPECT_EQ(link.message_times, std::vector<Time>{135ms});
  EXPECT_EQ(link.network.data.at(0).due, 105ms);
  EXPECT_EQ(link.network.data.at(1).due, 235ms);
  EXPECT_EQ(link.network.interests.at(0).due, 235ms);
  EXPECT_EQ(link.counters().busy_ns, 230'000'000);
}

TEST(LinkedMessages, CostTheirShareOfTheMeanObjectOnALinkRatedInObjects) {
  OneLink link({.rate = Rate{10}});
  link.send_message(8192 / 4);
  link.run_until(1s);
  EXPECT_EQ(link.message_times, std::vector<Time>{25ms});
}

TEST(LinkedMessages, TakeTheDelayThatAKernelGivesPackets) {
  OneLink link({.delay = 7ms, .kernel_shapes_delay_and_loss = true});
  link.send_message(1);
  link.run_until(1s);
  EXPECT_EQ(link.message_times, std::vector<Time>{7ms});
}

TEST(LinkedMessages, AreLostWithTheirLink) {
  OneLink link({.delay = 1s});
  link.links.work_until(0, 1500ms);
  link.send_message(1);
  link.run_until(600ms);
  link.send_message(1);
  link.run_until(5s);
  EXPECT_EQ(link.network.messages.size(), 1);
}

TEST(IdealMessages, TakeNoTime) {
  OneLink link({.rate = kBytePerMillisecond, .delay = 1s}, {});
  link.send_message(1000);
  EXPECT_EQ(link.network.messages.size(), 1);
  EXPECT_EQ(link.links.backlog(0), 0s);
}

TEST(HeldData, KeepsItsBytes) {
  OneLink link({.rate = kBytePerMillisecond});
  link.send_data(100);
  std::vector<std::uint8_t> bytes{1, 2, 3};
  link.links.send(0, Data{.size = 3, .wire = bytes}, Purpose::measured);
  std::ranges::fill(bytes, 0);
  link.run_until(1s);
  EXPECT_EQ(link.network.data_bytes.at(1), (std::vector<std::uint8_t>{1, 2, 3}));
}

TEST(AFailedLink, LosesItsQueueOfEveryKind) {
  for (const auto service : {LinkService::fixed, LinkService::exponential, LinkService::counting}) {
    for (const auto messages : {MessageModel::ideal, MessageModel::linked}) {
      OneLink link({.rate = kBytePerMillisecond, .service = service}, {.messages = messages});
      link.links.work_until(0, 1s);
      for (ObjectKey object = 0; object < 100; ++object) link.send_data(900, object);
      link.run_until(1500ms);
      link.send_data(1000);
      link.run_until(2s);
      link.links.work_until(0, kNever);
      EXPECT_EQ(link.links.backlog(0), 0s);
      link.run_until(1000s);
      EXPECT_EQ(link.counters().data_packets, link.network.data.size());
      EXPECT_EQ(link.counters().data_packets + link.node.report.drops.link_loss, 101);
      EXPECT_EQ(link.counters().busy_ns, 1'000'000'000);
    }
  }
}

TEST(LinkCounts, CoverOnlyTheTimeThatHasPassedSinceTheWarmUp) {
  OneLink link({.rate = kBytePerMillisecond}, {.measure_from = 1s});
  for (int packet = 0; packet < 10; ++packet) link.send_data(1000);
  link.run_until(3500ms);
  EXPECT_EQ(link.counters(Purpose::warmup).busy_ns, 1'000'000'000);
  EXPECT_EQ(link.counters().busy_ns, 2'500'000'000);
  EXPECT_EQ(link.counters().sojourn_us, 9'000'000 + 8'000'000 + 3'500'000);
  EXPECT_EQ(link.counters().bytes, 3000);
}

TEST(AFastLink, KeepsItsRateThoughAPacketTakesAFractionOfANanosecond) {
  OneLink link({.rate = Rate{50e9, Unit::bytes}});
  for (int packet = 0; packet < 10'000; ++packet) link.send_data(64);
  EXPECT_NEAR(to_seconds(link.links.backlog(0)), 12'800e-9, 1e-9);
}

TEST(ACountingLink, DropsOnlyWhileAllItsQueuesAreInService) {
  OneLink link({.rate = Rate{1000}, .service = LinkService::counting},
               {.limits = {.link_queue = 4}});
  for (ObjectKey object = 0; object < 100; ++object) {
    link.run_until(1s * object);
    link.send_data(1, object);
  }
  EXPECT_EQ(link.node.report.drops.link_queue, 0);
  for (ObjectKey object = 0; object < 4; ++object) link.send_data(1, object);
  EXPECT_EQ(link.node.report.drops.link_queue, 1);
}

TEST(CongestionMarks, ComeEverFasterWhileAQueueStands) {
  CongestionMarker marker;
  std::vector<Time> marked;
  for (Time now = 0ms; now < 250ms; now += 1ms) {
    if (marker.marks(now, 70'000)) marked.push_back(now);
  }
  EXPECT_EQ(marked, (std::vector<Time>{100ms, 171ms, 229ms}));
  EXPECT_FALSE(marker.marks(300ms, 65'536));
  EXPECT_FALSE(marker.marks(301ms, 70'000));
}

/// The waits are taken from when each packet was sent and was due, and the length from the counter.
TEST(LittlesLaw, HoldsOnALinkWithMessagesAndFailures) {
  for (std::uint64_t seed = 1; seed <= 60; ++seed) {
    Random random(seed);
    OneLink link({.rate = kBytePerMillisecond, .service = static_cast<LinkService>(seed % 3)},
                 {.seed = seed, .messages = static_cast<MessageModel>(seed % 2)});
    const Time failure = from_seconds(random.uniform(5, 15));
    link.links.work_until(0, failure);
    std::vector<Time> waits;
    for (Time now{}; now < failure; now += from_seconds(random.exponential(0.05))) {
      link.run_until(now);
      if (random.chance(0.2)) link.send_message(random.below(60));
      link.send_data(static_cast<std::uint32_t>(1 + random.below(100)), waits.size());
      waits.push_back(failure - now);
    }
    link.run_until(failure + 1s);
    for (const auto& sent : link.network.data) waits[sent.packet.object] -= failure - sent.due;
    double total = 0;
    for (const Time wait : waits) total += to_seconds(wait);
    EXPECT_NEAR(static_cast<double>(link.counters().sojourn_us) / 1e6, total, 1e-6) << seed;
  }
}

}  // namespace
}  // namespace tiernet::test
