#include "bench/overload/flood.hpp"

#include <bit>
#include <cstring>
#include <stdexcept>
#include <thread>

namespace tiernet::bench {

void Flood::aim_at(const SocketAddress& router) {
  producer_.set_peers({&router, 1});
  consumer_.set_peers({&router, 1});
}

double Flood::offer(double rate, Duration span) {
  rounds_.emplace_back();
  const std::uint64_t before = answered_;
  const auto start = WallClock::now();
  Duration elapsed{};
  while (elapsed < span) {
    std::this_thread::sleep_for(std::chrono::milliseconds(2));
    elapsed = WallClock::now() - start;
    while (static_cast<double>(rounds_.back().asked) < rate * to_seconds(elapsed)) ask();
    consumer_.flush();
    while (producer_.receive([this](FaceId, Bytes datagram) { produce(datagram); })) continue;
    producer_.flush();
    while (consumer_.receive([this](FaceId, Bytes datagram) { consume(datagram); })) continue;
  }
  return static_cast<double>(answered_ - before) / to_seconds(elapsed);
}

void Flood::ask() {
  const Stamp stamp{WallClock::now(), rounds_.size() - 1};
  const Interest interest{
      .object = catalog_key(++next_object_, 0),
      .nonce = next_object_,
      .object_size = kObjectSize,
      .token = PitToken(std::bit_cast<std::array<std::uint8_t, sizeof stamp>>(stamp))};
  consumer_.commit(0, wire::encode(interest, consumer_.buffer()).size());
  ++rounds_.back().asked;
}

void Flood::produce(Bytes datagram) {
  if (wire::decode(datagram, packet_) != wire::PacketKind::interest) return;
  Data data{.object = packet_.interest().object,
            .size = kObjectSize,
            .object_size = kObjectSize,
            .token = packet_.interest().token};
  data.wire = content_.make(data);
  producer_.commit(0, wire::encode(data, producer_.buffer()).size());
}

void Flood::consume(Bytes datagram) {
  const wire::PacketKind kind = wire::decode(datagram, packet_);
  if (kind == wire::PacketKind::nack) return;
  const Bytes token = packet_.data.token.bytes();
  if (kind != wire::PacketKind::data || token.size() != sizeof(Stamp) ||
      packet_.data.size != kObjectSize || !content_.verify(packet_.data)) {
    throw std::runtime_error("the consumer got a wrong answer");
  }
  Stamp stamp{};
  std::memcpy(&stamp, token.data(), sizeof stamp);
  const Duration delay = WallClock::now() - stamp.sent;
  if (delay > kDefaultLifetime) return;
  Round& round = rounds_.at(stamp.round);
  round.slowest = std::max(round.slowest, delay);
  ++round.answered;
  ++answered_;
}

}  // namespace tiernet::bench
