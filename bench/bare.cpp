// The baselines: as little as a program can do with a datagram. They share no code with the router.

#include <algorithm>
#include <array>
#include <csignal>
#include <cstring>
#include <stdexcept>

#include <netinet/udp.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include "bench/subject.hpp"

namespace tiernet::bench {
namespace {

constexpr std::size_t kBareBatch = 64;
constexpr std::size_t kLargestDatagram = 65'000;

/// A batch of messages for either direction.
class BareBatch {
 public:
  void clear() { count_ = 0; }

  /// With `segment` set, the kernel splits `bytes` into datagrams of that size.
  void add(const SocketAddress& peer, std::span<std::uint8_t> bytes, std::size_t segment) {
    Entry& entry = entries_[count_];
    entry.peer = peer;
    entry.space = {bytes.data(), bytes.size()};
    msghdr& header = headers_[count_++].msg_hdr;
    header = {&entry.peer, sizeof entry.peer,    &entry.space,
              1,           entry.control.data(), entry.control.size()};
    const auto size = static_cast<std::uint16_t>(segment);
    *CMSG_FIRSTHDR(&header) = {CMSG_LEN(sizeof size), SOL_UDP, UDP_SEGMENT};
    std::memcpy(CMSG_DATA(CMSG_FIRSTHDR(&header)), &size, sizeof size);
    if (segment >= bytes.size()) header.msg_controllen = 0;
  }

  [[nodiscard]] bool full() const { return count_ == kBareBatch; }

  void send(int socket) {
    sendmmsg(socket, headers_.data(), count_, 0);
    clear();
  }

  /// Waits, then calls handle(sender, bytes, segment size) for each message.
  template <class Handle>
  void receive(int socket, Handle handle) {
    const int count = recvmmsg(socket, headers_.data(), count_, MSG_WAITFORONE, nullptr);
    for (int index = 0; index < count; ++index) {
      Entry& entry = entries_[index];
      auto& [header, length] = headers_[index];
      unsigned segment = length;
      if (header.msg_controllen > 0)
        std::memcpy(&segment, CMSG_DATA(CMSG_FIRSTHDR(&header)), sizeof segment);
      header.msg_controllen = entry.control.size();
      handle(entry.peer, std::span(static_cast<std::uint8_t*>(entry.space.iov_base), length),
             segment);
    }
  }

 private:
  struct Entry {
    SocketAddress peer;
    iovec space{};
    alignas(cmsghdr) std::array<std::uint8_t, CMSG_SPACE(sizeof(int))> control{};
  };

  std::array<Entry, kBareBatch> entries_;
  std::array<mmsghdr, kBareBatch> headers_{};
  unsigned count_ = 0;
};

/// A child process that hands each message it receives to a function.
class BareSubject final : public Subject {
 public:
  /// handle(reply, sender, bytes, segment size) calls reply(peer, bytes, segment size) to send.
  template <class Handle>
  BareSubject(bool offload, Handle handle) : address_(*SocketAddress::resolve({"127.0.0.1", 0})) {
    const int udp = socket(AF_INET, SOCK_DGRAM, 0);
    socklen_t size = address_.size();
    const int buffer = 16 << 20;
    const int on = offload ? 1 : 0;
    setsockopt(udp, SOL_SOCKET, SO_RCVBUF, &buffer, sizeof buffer);
    setsockopt(udp, SOL_UDP, UDP_GRO, &on, sizeof on);
    const bool bound =
        bind(udp, &address_.any, size) == 0 && getsockname(udp, &address_.any, &size) == 0;
    process_ = bound ? fork() : -1;
    if (process_ < 0) throw std::runtime_error("cannot start the baseline");
    if (process_ == 0) serve(udp, offload ? 65'536 + 64 : 9'024, handle);
    close(udp);
  }

  ~BareSubject() override {
    kill(process_, SIGKILL);
    waitpid(process_, nullptr, 0);
  }

  [[nodiscard]] pid_t process() const override { return process_; }
  [[nodiscard]] SocketAddress address() const override { return address_; }

 private:
  template <class Handle>
  [[noreturn]] static void serve(int udp, std::size_t slot_size, Handle handle) {
    prctl(PR_SET_PDEATHSIG, SIGKILL);
    std::vector<std::uint8_t> memory(kBareBatch * slot_size);
    BareBatch in;
    BareBatch out;
    for (std::size_t slot = 0; slot < kBareBatch; ++slot) {
      in.add({}, std::span(memory).subspan(slot * slot_size, slot_size), 1);
    }
    const auto reply = [&](const SocketAddress& peer, std::span<std::uint8_t> bytes,
                           std::size_t segment) {
      if (out.full()) out.send(udp);
      out.add(peer, bytes, segment);
    };
    for (;;) {
      in.receive(udp, [&](const auto&... message) { handle(reply, message...); });
      out.send(udp);
    }
  }

  SocketAddress address_;
  pid_t process_ = 0;
};

}  // namespace

std::unique_ptr<Subject> start_relay(Peers peers, bool offload) {
  return std::make_unique<BareSubject>(
      offload, [&](auto& reply, const SocketAddress& from, auto bytes, std::size_t segment) {
        reply(peers[from.ipv4.sin_port == peers[0].ipv4.sin_port ? 1 : 0], bytes, segment);
      });
}

std::unique_ptr<Subject> start_responder(Bytes answer) {
  const std::size_t per_send = std::min(kLargestDatagram / answer.size(), kBareBatch);
  std::vector<std::uint8_t> copies;
  for (std::size_t copy = 0; copy < per_send; ++copy)
    copies.insert(copies.end(), answer.begin(), answer.end());
  return std::make_unique<BareSubject>(
      true, [&](auto& reply, const SocketAddress& from, auto bytes, std::size_t segment) {
        for (std::size_t left = (bytes.size() + segment - 1) / segment; left > 0;) {
          const std::size_t count = std::min(left, per_send);
          reply(from, std::span(copies).first(count * answer.size()), answer.size());
          left -= count;
        }
      });
}

}  // namespace tiernet::bench
