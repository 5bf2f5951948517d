#pragma once

#include <cstdint>
#include <string>
#include <string_view>

namespace tiernet {

struct Address {
  std::string host;  ///< An IPv4 or IPv6 address, or a DNS name.
  std::uint16_t port = 0;

  /// Reads HOST:PORT, with an IPv6 host in brackets. Throws an InputError.
  static Address parse(std::string_view text);
  [[nodiscard]] std::string text() const;
  [[nodiscard]] bool is_loopback() const;
  bool operator==(const Address&) const = default;
};

/// Where a router listens.
struct RouterAddresses {
  Address data;     ///< UDP: NDN packets.
  Address control;  ///< TCP: gRPC, for the command and for neighbours.
  Address metrics;  ///< TCP: Prometheus, at /metrics. Every sample has a `node` label.
};

}  // namespace tiernet
