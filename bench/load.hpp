#pragma once

#include <cstdint>
#include <functional>

#include "node/daemon/faces/udp_transport.hpp"
#include "node/wire/content.hpp"

namespace tiernet::bench {

/// A consumer and a producer on one thread, with the subject between them. Objects are one chunk,
/// and every byte that comes back is checked.
class Load {
 public:
  Load(std::uint32_t chunk_size, bool offload);

  [[nodiscard]] const SocketAddress& producer_address() const { return producer_.local(); }
  [[nodiscard]] const SocketAddress& consumer_address() const { return consumer_.local(); }
  void aim_at(const SocketAddress& subject);

  /// The Data element of an object. The view lasts until the next call.
  Bytes make(ObjectId object);

  /// Asks for `count` objects, at most `window` at a time. Throws if one is lost or wrong.
  void fetch(std::uint64_t count, std::uint32_t window, const std::function<ObjectId()>& next);

  /// Datagrams that the subject has passed on or answered.
  [[nodiscard]] std::uint64_t packets() const {
    return producer_.counters().received + consumer_.counters().received;
  }
  [[nodiscard]] std::uint64_t produced() const { return producer_.counters().sent; }

 private:
  template <class AnyPacket>
  void send(UdpTransport& transport, const AnyPacket& packet);
  [[nodiscard]] Data describe(ObjectKey object) const;
  void produce(Bytes datagram);
  void consume(Bytes datagram);

  std::uint32_t chunk_size_;
  bool offload_;
  UdpTransport producer_{{"127.0.0.1", 0}};
  UdpTransport consumer_{{"127.0.0.1", 0}};
  wire::CatalogContent content_{false};
  wire::Packet packet_;
  std::uint32_t nonce_ = 0;
  std::uint64_t answered_ = 0;
};

}  // namespace tiernet::bench
