#include "node/wire/fragments.hpp"

#include <algorithm>
#include <array>

#include <gtest/gtest.h>

#include "node/wire/foreign.hpp"
#include "node/wire/name.hpp"

namespace tiernet::wire {
namespace {

class Slices : public testing::Test {
 protected:
  using Datagram = std::vector<std::uint8_t>;

  Slices() {
    std::array<std::uint8_t, kMaxPacketSize> made{};
    std::array<std::uint8_t, kMaxPacketSize> buffer{};
    Datagram content(5000);
    std::ranges::generate(content, [next = 0]() mutable { return next++ % 251; });
    const Data data{.token = PitToken(7), .wire = make_data({parse_name("/a"), content}, made)};
    const Bytes encoded = encode(data, buffer);
    whole.assign(encoded.begin(), encoded.end());
  }

  std::vector<Datagram> cut(std::size_t mtu) {
    std::vector<Datagram> slices;
    fragment(whole, mtu, sequence,
             [&](Bytes slice) { slices.emplace_back(slice.begin(), slice.end()); });
    return slices;
  }

  Datagram whole;
  std::uint64_t sequence = UINT64_MAX - 2;
  Reassembler reassembler;
};

TEST_F(Slices, FitTheMtuAndJoinInAnyOrder) {
  for (const std::size_t mtu : {kLeastMtu, std::size_t{300}, std::size_t{1400}}) {
    auto slices = cut(mtu);
    std::ranges::reverse(slices);
    slices.insert(slices.begin(), Datagram(slices.front()));
    std::optional<Bytes> joined;
    for (const Datagram& slice : slices) {
      Packet packet;
      EXPECT_EQ(decode(slice, packet), PacketKind::slice);
      EXPECT_LE(slice.size(), mtu);
      EXPECT_FALSE(joined);
      joined = reassembler.add({}, 0, slice);
    }
    ASSERT_TRUE(joined);
    EXPECT_TRUE(std::ranges::equal(*joined, whole));
  }
}

TEST_F(Slices, JoinOnlyFromOneFaceAndInTime) {
  const auto slices = cut(3000);
  ASSERT_EQ(slices.size(), 2);
  EXPECT_FALSE(reassembler.add({}, 0, slices[0]));
  EXPECT_FALSE(reassembler.add({}, 1, slices[1]));
  EXPECT_FALSE(reassembler.add(2 * Reassembler::kPatience, 0, slices[1]));
  EXPECT_EQ(reassembler.dropped(), 2);
}

TEST_F(Slices, ThatNeverEndTakeBoundedRoom) {
  for (std::size_t count = 0; count < 2 * Reassembler::kMostPackets; ++count) {
    reassembler.add({}, 0, cut(3000)[0]);
  }
  EXPECT_EQ(reassembler.size(), Reassembler::kMostPackets);
  EXPECT_EQ(reassembler.dropped(), Reassembler::kMostPackets);
}

}  // namespace
}  // namespace tiernet::wire
