#pragma once

#include <vector>

#include "node/model/ports.hpp"

namespace tiernet::test {

/// Keeps what a router sends, for tests that play its neighbours by hand.
struct RecordingNetwork final : Network {
  template <class Packet>
  struct Sent {
    FaceId face;
    Packet packet;
    Time due{};
  };

  void send(FaceId face, const Interest& interest, Time due) override {
    interests.push_back({face, interest, due});
  }
  void send(FaceId face, const Data& packet, Time due) override {
    data.push_back({face, packet, due});
    data_bytes.emplace_back(packet.wire.begin(), packet.wire.end());
  }
  void send(FaceId face, const Nack& nack, Time /*due*/) override { nacks.push_back({face, nack}); }
  void send(FaceId face, Message message) override {
    messages.push_back({face, std::move(message)});
  }

  std::vector<Sent<Interest>> interests;
  std::vector<Sent<Data>> data;
  std::vector<std::vector<std::uint8_t>> data_bytes;
  std::vector<Sent<Nack>> nacks;
  std::vector<Sent<Message>> messages;
};

}  // namespace tiernet::test
