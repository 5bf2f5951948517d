#pragma once

#include <array>
#include <cstdint>
#include <optional>

#include <netinet/in.h>

#include "node/control/address.hpp"

namespace tiernet {

/// An IPv4 or IPv6 address and port, as the kernel takes and gives it.
struct SocketAddress {
  union {
    sockaddr_in6 ipv6{};
    sockaddr_in ipv4;
    sockaddr any;
  };

  /// May block on DNS. Nothing if the host has no address of that family, yet.
  static std::optional<SocketAddress> resolve(const Address& address, int family = AF_UNSPEC);

  [[nodiscard]] int family() const { return any.sa_family; }
  [[nodiscard]] socklen_t size() const { return family() == AF_INET ? sizeof ipv4 : sizeof ipv6; }
  [[nodiscard]] Address numeric() const;

  /// The host and port, and nothing else.
  using Key = std::array<std::uint32_t, 5>;
  [[nodiscard]] Key key() const {
    if (family() == AF_INET) return {ipv4.sin_port, ipv4.sin_addr.s_addr};
    const auto& words = ipv6.sin6_addr.s6_addr32;
    return {ipv6.sin6_port, words[0], words[1], words[2], words[3]};
  }
};

}  // namespace tiernet
