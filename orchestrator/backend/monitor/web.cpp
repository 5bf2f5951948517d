#include "orchestrator/backend/monitor/web.hpp"

#include <array>
#include <memory>

#include <fmt/core.h>
#include <netdb.h>
#include <sys/socket.h>

#include "common/descriptor.hpp"

namespace tiernet {
namespace {

std::shared_ptr<addrinfo> numeric_address(const Address& address) {
  const addrinfo hints{.ai_flags = AI_NUMERICHOST, .ai_socktype = SOCK_STREAM};
  addrinfo* found = nullptr;
  if (getaddrinfo(address.host.c_str(), std::to_string(address.port).c_str(), &hints, &found) !=
      0) {
    throw std::runtime_error(fmt::format("'{}' is not an IP address", address.host));
  }
  return {found, freeaddrinfo};
}

Descriptor stream_socket(const addrinfo& address) {
  return {socket(address.ai_family, SOCK_STREAM | SOCK_CLOEXEC, 0), "cannot open a socket"};
}

}  // namespace

std::optional<std::string> fetch_page(const Address& server, const std::string& path) {
  const auto address = numeric_address(server);
  const Descriptor connection = stream_socket(*address);
  const timeval patience{.tv_sec = 3};
  for (const int option : {SO_RCVTIMEO, SO_SNDTIMEO}) {
    setsockopt(connection.get(), SOL_SOCKET, option, &patience, sizeof patience);
  }
  // In HTTP/1.0 the body is not chunked, and ends with the connection.
  const std::string request =
      fmt::format("GET {} HTTP/1.0\r\nHost: {}\r\n\r\n", path, server.text());
  if (connect(connection.get(), address->ai_addr, address->ai_addrlen) != 0 ||
      send(connection.get(), request.data(), request.size(), MSG_NOSIGNAL) < 0) {
    return std::nullopt;
  }
  std::string reply;
  std::array<char, 4096> block{};
  for (ssize_t count = 0; (count = recv(connection.get(), block.data(), block.size(), 0)) > 0;) {
    reply.append(block.data(), count);
  }
  const std::size_t body = reply.find("\r\n\r\n");
  if (body == std::string::npos || reply.find(" 200 ") != reply.find(' ')) return std::nullopt;
  return reply.substr(body + 4);
}

std::uint16_t free_port(const std::string& host) {
  const auto address = numeric_address({host, 0});
  const Descriptor listener = stream_socket(*address);
  if (bind(listener.get(), address->ai_addr, address->ai_addrlen) != 0 ||
      getsockname(listener.get(), address->ai_addr, &address->ai_addrlen) != 0) {
    throw std::system_error(errno, std::generic_category(), "cannot listen on " + host);
  }
  std::array<char, NI_MAXSERV> port{};
  getnameinfo(address->ai_addr, address->ai_addrlen, nullptr, 0, port.data(), port.size(),
              NI_NUMERICSERV);
  return static_cast<std::uint16_t>(std::stoi(port.data()));
}

}  // namespace tiernet
