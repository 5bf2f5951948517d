#pragma once

#include <memory>
#include <span>
#include <string>
#include <vector>

#include <sys/types.h>

#include "node/control/status.hpp"
#include "node/daemon/faces/socket_address.hpp"

namespace tiernet::bench {

/// The process being measured. Its peer 0 is the producer, and the others are consumers.
class Subject {
 public:
  virtual ~Subject() = default;

  [[nodiscard]] virtual pid_t process() const = 0;
  [[nodiscard]] virtual SocketAddress address() const = 0;
  /// Zeros for a bare subject.
  virtual TierCounters last_tier() { return {}; }
  virtual DeviceCounters last_device() { return {}; }
  virtual RouterStatus status() { return {}; }
};

using Peers = std::span<const SocketAddress>;

/// A tiernet-node. Its name must sort after those of its peers.
std::unique_ptr<Subject> start_router(Peers peers, const RouterConfig& config);
/// One with a route to the producer.
std::unique_ptr<Subject> start_router(Peers peers, const std::string& cache,
                                      std::vector<TierConfig> tiers, std::uint32_t chunk_size);

/// Passes datagrams between peers 0 and 1, unread, with recvmmsg and sendmmsg.
std::unique_ptr<Subject> start_relay(Peers peers, bool offload);

/// Answers each datagram, unread, with `answer`. It uses offload.
std::unique_ptr<Subject> start_responder(Bytes answer);

}  // namespace tiernet::bench
