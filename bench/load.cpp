#include "bench/load.hpp"

#include <array>
#include <stdexcept>

#include <netinet/udp.h>
#include <poll.h>

#include "node/model/config.hpp"

namespace tiernet::bench {

Load::Load(std::uint32_t chunk_size, bool offload) : chunk_size_(chunk_size), offload_(offload) {
  const int on = offload ? 1 : 0;
  for (const UdpTransport* transport : {&producer_, &consumer_}) {
    setsockopt(transport->descriptor(), SOL_UDP, UDP_GRO, &on, sizeof on);
  }
}

void Load::aim_at(const SocketAddress& subject) {
  producer_.set_peers({&subject, 1});
  consumer_.set_peers({&subject, 1});
}

Data Load::describe(ObjectKey object) const {
  return {
      .object = object, .size = chunk_size_, .object_size = chunk_size_, .freshness = kAlwaysFresh};
}

Bytes Load::make(ObjectId object) { return content_.make(describe(catalog_key(object, 0))); }

template <class AnyPacket>
void Load::send(UdpTransport& transport, const AnyPacket& packet) {
  transport.commit(0, wire::encode(packet, transport.buffer()).size());
  if (!offload_) transport.flush();
}

void Load::produce(Bytes datagram) {
  if (wire::decode(datagram, packet_) != wire::PacketKind::interest) {
    throw std::runtime_error("the producer got something other than an Interest");
  }
  Data data = describe(packet_.interest().object);
  data.token = packet_.interest().token;
  data.wire = content_.make(data);
  send(producer_, data);
}

void Load::consume(Bytes datagram) {
  if (wire::decode(datagram, packet_) != wire::PacketKind::data ||
      packet_.data.size != chunk_size_ || !content_.verify(packet_.data)) {
    throw std::runtime_error("the consumer got a wrong answer");
  }
  ++answered_;
}

void Load::fetch(std::uint64_t count, std::uint32_t window, const std::function<ObjectId()>& next) {
  constexpr int kPatienceMs = 5000;
  std::array<pollfd, 2> sockets{
      {{producer_.descriptor(), POLLIN}, {consumer_.descriptor(), POLLIN}}};
  answered_ = 0;
  for (std::uint64_t asked = 0; answered_ < count;) {
    for (; asked < count && asked - answered_ < window; ++asked) {
      ++nonce_;
      send(consumer_, Interest{.object = catalog_key(next(), 0),
                               .nonce = nonce_,
                               .object_size = chunk_size_,
                               .token = PitToken(std::uint64_t{nonce_})});
    }
    consumer_.flush();
    if (poll(sockets.data(), sockets.size(), kPatienceMs) == 0) {
      throw std::runtime_error("packets were lost; raise the sysctl net.core.rmem_max to 4194304");
    }
    if (sockets[0].revents != 0) {
      producer_.receive([this](FaceId, Bytes datagram) { produce(datagram); });
      producer_.flush();
    }
    if (sockets[1].revents != 0) {
      consumer_.receive([this](FaceId, Bytes datagram) { consume(datagram); });
    }
  }
}

}  // namespace tiernet::bench
