#include <deque>
#include <numeric>
#include <thread>

#include <grpcpp/server.h>
#include <grpcpp/server_builder.h>
#include <gtest/gtest.h>

#include "common/random.hpp"
#include "node/daemon/control/message_window.hpp"
#include "node/daemon/control/neighbour_streams.hpp"
#include "proto/control.pb.h"

namespace tiernet {
namespace {

struct WindowEnd {
  void step(Random& random, WindowEnd& other) {
    if (window.has_frame() && random.chance(0.5)) window.fill(in_flight.emplace_back());
    if (!other.in_flight.empty() && random.chance(0.7)) {
      window.accept(other.in_flight.front());
      other.in_flight.pop_front();
    }
    if (!random.chance(0.5)) return;
    for (const Message& message : window.deliver()) topics.push_back(message.topic);
  }

  MessageWindow window;
  std::deque<proto::Frame> in_flight;
  std::uint32_t sent = 0;
  std::vector<std::uint32_t> topics;
};

TEST(MessageWindow, BrokenStreamsNeitherLoseNorDouble) {
  Random random(1);
  std::array<WindowEnd, 2> ends;
  for (int step = 0; step < 5000; ++step) {
    const bool busy = step < 4500;
    const std::size_t side = random.below(2);
    if (busy && random.chance(0.4)) {
      ASSERT_TRUE(ends[side].window.send({ends[side].sent++, {1, 2}}));
    }
    ends[side].step(random, ends[1 - side]);
    if (!busy || !random.chance(0.05)) continue;
    for (WindowEnd& end : ends) {
      end.in_flight.clear();
      end.window.restart();
    }
  }
  for (const std::size_t side : {0, 1}) {
    std::vector<std::uint32_t> all(ends[side].sent);
    std::iota(all.begin(), all.end(), 0);
    EXPECT_EQ(ends[1 - side].topics, all);
  }
}

TEST(MessageWindow, NumbersAfreshWhenTheOtherEndRestarts) {
  const auto pass = [](MessageWindow& from, MessageWindow& to, std::uint32_t topic) {
    proto::Frame frame;
    from.send({topic, {}});
    from.fill(frame);
    to.accept(frame);
    std::vector<std::uint32_t> topics;
    for (const Message& message : to.deliver()) topics.push_back(message.topic);
    return topics;
  };
  MessageWindow survivor;
  MessageWindow killed;
  pass(survivor, killed, 1);
  pass(killed, survivor, 2);

  MessageWindow restarted;
  survivor.restart();
  EXPECT_TRUE(pass(survivor, restarted, 3).empty());
  EXPECT_EQ(pass(restarted, survivor, 4), std::vector{4U});
  EXPECT_EQ(pass(survivor, restarted, 5), (std::vector{3U, 5U}));
}

TEST(MessageWindow, IsBoundedUntilTheOtherEndDelivers) {
  MessageWindow sender(10'000);
  MessageWindow receiver(10'000);
  const Message large{0, std::vector<std::uint8_t>(6000)};
  EXPECT_TRUE(sender.send(large));
  proto::Frame frame;
  sender.fill(frame);
  receiver.accept(frame);
  EXPECT_FALSE(receiver.has_frame());
  EXPECT_FALSE(sender.send(large));

  EXPECT_EQ(receiver.deliver().size(), 1U);
  ASSERT_TRUE(receiver.has_frame());
  receiver.fill(frame);
  sender.accept(frame);
  EXPECT_TRUE(sender.send(large));
}

class StreamsEnd {
 public:
  explicit StreamsEnd(const Credentials& credentials, std::uint16_t port = 0)
      : streams(builder_, credentials, [] {}) {
    add_listener(builder_, {"127.0.0.1", port}, credentials, &port_);
    server_ = builder_.BuildAndStart();
    streams.start();
  }
  ~StreamsEnd() {
    server_->Shutdown(std::chrono::system_clock::now());
    streams.stop();
    server_.reset();
  }

  [[nodiscard]] Address address() const { return {"127.0.0.1", static_cast<std::uint16_t>(port_)}; }

  Message next_message() {
    for (int attempt = 0; attempt < 30'000; ++attempt) {
      if (auto messages = streams.deliver(0); !messages.empty()) return messages.front();
      std::this_thread::sleep_for(std::chrono::milliseconds(1));
    }
    return {};
  }

 private:
  grpc::ServerBuilder builder_;
  std::unique_ptr<grpc::Server> server_;
  int port_ = 0;

 public:
  NeighbourStreams streams;
};

TEST(NeighbourStreams, CarryMessagesOverTlsAndReopen) {
  const Credentials credentials = Credentials::generate(true);
  StreamsEnd dialler(credentials);
  std::optional<StreamsEnd> listener(credentials);
  const Address address = listener->address();
  const Message large{7, std::vector<std::uint8_t>(5 << 20, 3)};
  dialler.streams.connect("a", {{"b", address}});
  dialler.streams.send(0, large);
  dialler.streams.flush();
  EXPECT_FALSE(dialler.streams.all_connected());
  listener->streams.connect("b", {{"a", dialler.address()}});
  EXPECT_EQ(listener->next_message().body, large.body);

  listener.emplace(credentials, address.port);
  listener->streams.connect("b", {{"a", dialler.address()}});
  listener->streams.send(0, {8, {}});
  listener->streams.flush();
  EXPECT_EQ(dialler.next_message().topic, 8U);
  EXPECT_TRUE(dialler.streams.all_connected());
}

}  // namespace
}  // namespace tiernet
