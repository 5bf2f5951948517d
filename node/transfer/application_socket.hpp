#pragma once

#include <functional>
#include <vector>

#include "common/descriptor.hpp"
#include "node/wire/codec.hpp"

namespace tiernet {

/// An application's end of a stream to its router. Calls block, and throw once the router is gone.
class ApplicationSocket {
 public:
  using Handler = std::function<void(wire::PacketKind, wire::Packet&)>;

  explicit ApplicationSocket(Descriptor socket) : socket_(std::move(socket)) {}

  /// Queues a packet for the next exchange().
  void send(Bytes packet) { unsent_.insert(unsent_.end(), packet.begin(), packet.end()); }
  /// Sends what is queued, waits at most `patience` for packets, and hands over those that came.
  void exchange(Duration patience, const Handler& handle);
  /// From any thread: makes exchange() throw.
  void shut_down();

 private:
  Descriptor socket_;
  std::vector<std::uint8_t> unsent_;
  std::vector<std::uint8_t> received_ = std::vector<std::uint8_t>(512 << 10);
  std::size_t filled_ = 0;
  wire::Packet packet_;
};

}  // namespace tiernet
