#include "node/daemon/faces/socket_address.hpp"

#include <cstring>
#include <string>

#include <netdb.h>

namespace tiernet {

std::optional<SocketAddress> SocketAddress::resolve(const Address& address, int family) {
  const addrinfo wanted{
      .ai_flags = AI_NUMERICSERV | AI_V4MAPPED, .ai_family = family, .ai_socktype = SOCK_DGRAM};
  addrinfo* found = nullptr;
  if (getaddrinfo(address.host.c_str(), std::to_string(address.port).c_str(), &wanted, &found) !=
      0) {
    return std::nullopt;
  }
  SocketAddress resolved;
  std::memcpy(&resolved.ipv6, found->ai_addr, found->ai_addrlen);
  freeaddrinfo(found);
  return resolved;
}

Address SocketAddress::numeric() const {
  std::array<char, NI_MAXHOST> host{};
  getnameinfo(&any, size(), host.data(), host.size(), nullptr, 0, NI_NUMERICHOST);
  return {host.data(), ntohs(family() == AF_INET ? ipv4.sin_port : ipv6.sin6_port)};
}

}  // namespace tiernet
