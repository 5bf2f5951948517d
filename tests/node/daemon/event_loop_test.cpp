#include "node/daemon/event_loop.hpp"

#include <array>

#include <gtest/gtest.h>
#include <sys/socket.h>

#include "common/descriptor.hpp"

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

TEST(EventLoop, AWatchMayEndInItsOwnHandler) {
  std::array<int, 2> ends{};
  ASSERT_EQ(socketpair(AF_UNIX, SOCK_STREAM, 0, ends.data()), 0);
  const Descriptor near(ends[0], "near");
  const Descriptor far(ends[1], "far");
  ASSERT_EQ(write(far.get(), "x", 1), 1);

  EventLoop loop;
  int calls = 0;
  std::unique_ptr<EventLoop::Watch> watch;
  // Nothing is read, so a watch that went on would be called again and again.
  watch = std::make_unique<EventLoop::Watch>(loop, near.get(), [&] {
    if (++calls < 3) return;
    watch->await_room([&] { ++calls; });
    watch.reset();
    loop.post([&] { loop.post([&] { loop.stop(); }); });
  });
  loop.run();
  EXPECT_EQ(calls, 3);
}

}  // namespace
}  // namespace tiernet
