#include "node/transfer/application_socket.hpp"

#include <cstring>
#include <stdexcept>

#include <poll.h>
#include <sys/socket.h>

#include "node/wire/tlv.hpp"

namespace tiernet {

void ApplicationSocket::exchange(Duration patience, const Handler& handle) {
  constexpr const char* kGone = "the router has stopped";
  for (Bytes rest = unsent_; !rest.empty();) {
    const ssize_t sent = ::send(socket_.get(), rest.data(), rest.size(), MSG_NOSIGNAL);
    if (sent < 0 && errno != EINTR) throw std::runtime_error(kGone);
    if (sent > 0) rest = rest.subspan(sent);
  }
  unsent_.clear();

  pollfd waiting{.fd = socket_.get(), .events = POLLIN};
  const auto milliseconds = std::chrono::ceil<std::chrono::milliseconds>(patience).count();
  if (poll(&waiting, 1, static_cast<int>(milliseconds)) <= 0) return;
  const ssize_t count = recv(socket_.get(), &received_[filled_], received_.size() - filled_, 0);
  if (count <= 0) throw std::runtime_error(kGone);
  Bytes rest = Bytes(received_).first(filled_ + count);
  for (wire::Element packet; wire::Reader(rest).read(packet);) {
    handle(wire::decode(packet.whole, packet_), packet_);
    rest = rest.subspan(packet.whole.size());
  }
  std::memmove(received_.data(), rest.data(), rest.size());
  filled_ = rest.size();
}

void ApplicationSocket::shut_down() { shutdown(socket_.get(), SHUT_RDWR); }

}  // namespace tiernet
