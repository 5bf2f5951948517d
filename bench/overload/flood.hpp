#pragma once

#include <cstdint>
#include <vector>

#include "node/control/scenario_clock.hpp"
#include "node/daemon/faces/udp_transport.hpp"
#include "node/wire/content.hpp"

namespace tiernet::bench {

/// A consumer that asks at a set rate whatever comes back, and the producer beyond the router. No
/// name repeats, so the router forwards and admits every object.
class Flood {
 public:
  static constexpr std::uint32_t kObjectSize = 1024;

  /// What became of the Interests of one call of offer().
  struct Round {
    std::uint64_t asked = 0;
    std::uint64_t answered = 0;  ///< Within their lifetime, and with every byte right.
    Duration slowest{};
  };

  /// The router's faces 0 and 1.
  [[nodiscard]] std::vector<SocketAddress> addresses() const {
    return {producer_.local(), consumer_.local()};
  }
  void aim_at(const SocketAddress& router);

  /// Gives the goodput: timely answers a second that arrived meanwhile. Throws at a wrong one.
  double offer(double rate, Duration span);
  [[nodiscard]] const std::vector<Round>& rounds() const { return rounds_; }

 private:
  /// Travels in the PitToken.
  struct Stamp {
    WallClock::time_point sent;
    std::size_t round;
  };

  void ask();
  void produce(Bytes datagram);
  void consume(Bytes datagram);

  UdpTransport producer_{{"127.0.0.1", 0}};
  UdpTransport consumer_{{"127.0.0.1", 0}};
  wire::CatalogContent content_;
  wire::Packet packet_;
  ObjectId next_object_ = 0;
  std::uint64_t answered_ = 0;
  std::vector<Round> rounds_;
};

}  // namespace tiernet::bench
