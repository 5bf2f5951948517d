#include "node/daemon/event_loop.hpp"

#include <gtest/gtest.h>

namespace tiernet {
namespace {

TEST(EventLoop, ManyRingsOfADoorbellWaitAsOne) {
  EventLoop loop;
  int answers = 0;
  const EventLoop::Handler ring = loop.doorbell([&] { ++answers; });
  for (int count = 0; count < 1000; ++count) ring();
  loop.post([&] { loop.stop(); });
  loop.run();
  EXPECT_EQ(answers, 1);
}

TEST(EventLoop, ARingDuringTheAnswerIsNotLostAndWaitsItsTurn) {
  EventLoop loop;
  std::string order;
  EventLoop::Handler ring;
  ring = loop.doorbell([&] {
    order += 'a';
    order.size() == 1 ? ring() : loop.stop();
  });
  ring();
  loop.post([&] { order += 'b'; });
  loop.run();
  EXPECT_EQ(order, "aba");
}

}  // namespace
}  // namespace tiernet
