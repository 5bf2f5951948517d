#include <map>
#include <vector>

#include <gtest/gtest.h>
#include <poll.h>

#include "node/daemon/faces/delay_queue.hpp"
#include "node/daemon/faces/udp_transport.hpp"
#include "node/daemon/files/lending_medium.hpp"

namespace tiernet {
namespace {

class Transports : public testing::Test {
 protected:
  /// The datagrams of each size, in order, each given by the byte it is filled with.
  using BySize = std::map<std::size_t, std::vector<int>>;

  Transports() {
    sender_.set_peers({&receiver_.local(), 1});
    receiver_.set_peers({&sender_.local(), 1});
  }

  void send(std::size_t size, int filler) {
    std::ranges::fill(sender_.buffer().first(size), filler);
    sender_.commit(0, size);
    sent_[size].push_back(filler);
  }

  BySize receive_all() {
    sender_.flush();
    BySize received;
    pollfd waiting{receiver_.descriptor(), POLLIN};
    const auto accounted_for = [&] {
      const auto counters = receiver_.counters();
      return counters.received + counters.unknown_peer >= sender_.counters().sent ||
             counters.dropped > 0;
    };
    while (!accounted_for() && poll(&waiting, 1, 30'000) > 0) {
      receiver_.receive([&](FaceId face, Bytes datagram) {
        EXPECT_EQ(face, 0U);
        EXPECT_EQ(datagram.front(), datagram.back());
        received[datagram.size()].push_back(datagram.front());
      });
    }
    return received;
  }

  UdpTransport sender_{{"127.0.0.1", 0}};
  UdpTransport receiver_{{"127.0.0.1", 0}};
  BySize sent_;
};

TEST_F(Transports, MixedSizesArriveWholeAndThoseOfOneSizeInOrder) {
  for (int number = 0; number < 700; ++number)
    send(30 + 256 * (number % 7 == 0) + number % 3, number % 256);
  for (int number = 0; number < 9; ++number) send(wire::kMaxPacketSize, number);
  EXPECT_EQ(receive_all(), sent_);
  EXPECT_EQ(sender_.counters().offload_refusals, 0U);
}

TEST_F(Transports, AChunkOnLoanLeavesIntactAlthoughItWasEvicted) {
  LendingMedium medium;
  const auto store = [&medium](std::uint8_t filler) {
    const std::vector<std::uint8_t> chunk(1000, filler);
    return *medium.write({}, std::array{Bytes(chunk)});
  };
  const Medium::Blob evicted = store(1);
  const Bytes chunk = *medium.peek(evicted, 0);
  medium.lend(evicted);
  sender_.buffer()[0] = 1;
  sender_.commit(0, 1, chunk);
  medium.release(evicted);
  store(2);
  EXPECT_EQ(receive_all(), (BySize{{1001, {1}}}));

  medium.end_loans();
  EXPECT_EQ(store(3), evicted);
}

TEST_F(Transports, RefusedOffloadFallsBackAndIsRemembered) {
  // Without checksums the kernel refuses offload just as it does above the MTU.
  const int on = 1;
  ASSERT_EQ(setsockopt(sender_.descriptor(), SOL_SOCKET, SO_NO_CHECK, &on, sizeof on), 0);
  for (int number = 0; number < 12; ++number) {
    send(2000, number);
    if (number % 4 == 3) sender_.flush();
  }
  EXPECT_EQ(receive_all(), sent_);
  EXPECT_EQ(sender_.counters().offload_refusals, 1U);
}

TEST_F(Transports, StrangersAreCountedAndNotHeard) {
  receiver_.set_peers({});
  for (int number = 0; number < 3; ++number) send(100, number);
  EXPECT_TRUE(receive_all().empty());
  EXPECT_EQ(receiver_.counters().unknown_peer, 3U);
}

TEST_F(Transports, WhatTheKernelDropsIsCounted) {
  const int tiny = 1;
  ASSERT_EQ(setsockopt(receiver_.descriptor(), SOL_SOCKET, SO_RCVBUF, &tiny, sizeof tiny), 0);
  for (int number = 0; number < 20; ++number) send(4000 + number, number);
  receive_all();
  EXPECT_GT(receiver_.counters().dropped, 0U);
}

TEST(DelayQueue, ReleasesByTimeThenOrderAndReusesBuffers) {
  DelayQueue queue;
  std::vector<FaceId> faces;
  std::vector<const std::uint8_t*> buffers;
  const auto note = [&](const DelayQueue::Delayed& delayed) {
    faces.push_back(delayed.face);
    buffers.push_back(delayed.bytes.data());
  };
  const std::vector<std::uint8_t> datagram(wire::kMaxPacketSize);
  FaceId face = 0;
  for (const int due : {9, 5, 5, 5, 7}) queue.push(Time(due), face++, datagram);
  queue.release(Time(7), note);
  EXPECT_EQ(faces, (std::vector<FaceId>{1, 2, 3, 4}));
  EXPECT_EQ(queue.next_due(), Time(9));

  queue.push(Time(8), face, datagram);
  queue.release(Time(9), note);
  EXPECT_EQ(buffers[4], buffers[3]);
  EXPECT_EQ(queue.next_due(), kNever);
}

}  // namespace
}  // namespace tiernet
