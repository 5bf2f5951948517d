#include "node/daemon/faces/faces.hpp"

#include <algorithm>

#include <netinet/tcp.h>

#include "node/daemon/faces/sockets.hpp"
#include "node/wire/codec.hpp"
#include "node/wire/tlv.hpp"

namespace tiernet {
namespace {

constexpr std::size_t kStreamReadSize = 256 << 10;

bool is_loopback_peer(const SocketAddress& peer) {
  constexpr std::uint32_t kLoopbackNet = 127;
  if (peer.family() == AF_INET) return ntohl(peer.ipv4.sin_addr.s_addr) >> 24 == kLoopbackNet;
  const in6_addr& host = peer.ipv6.sin6_addr;
  return IN6_IS_ADDR_LOOPBACK(&host) ||
         (IN6_IS_ADDR_V4MAPPED(&host) && host.s6_addr[12] == kLoopbackNet);
}

/// The same for an IPv4 host, whichever kind of socket it reached.
std::string plain_host(const SocketAddress& peer) {
  constexpr std::string_view kMapped = "::ffff:";
  const std::string host = peer.numeric().host;
  return host.starts_with(kMapped) ? host.substr(kMapped.size()) : host;
}

}  // namespace

Faces::Faces(EventLoop& loop, std::size_t links, Handlers handlers)
    : loop_(loop),
      links_(static_cast<FaceId>(links)),
      next_id_(links_),
      handlers_(std::move(handlers)),
      dialled_(links) {}

Faces::~Faces() {
  for (const Listener& listener : listeners_) {
    if (!listener.uri.path.empty()) unlink(listener.uri.path.c_str());
  }
}

void Faces::start() {
  started_ = true;
  for (Listener& listener : listeners_) watch(listener);
  for (auto& [id, face] : faces_) watch(id, face);
}

std::unique_ptr<EventLoop::Watch> Faces::watch(const Descriptor& socket,
                                               std::function<void()> read) {
  if (!started_) return nullptr;
  return std::make_unique<EventLoop::Watch>(loop_, socket.get(), [this, read = std::move(read)] {
    scratch_.resize(kStreamReadSize);
    handlers_.before_read();
    read();
    handlers_.after_read();
  });
}

void Faces::watch(Listener& listener) {
  listener.watch = watch(listener.socket, [this, &listener] {
    listener.uri.scheme == FaceUri::Scheme::udp ? receive_on(listener) : accept_on(listener);
  });
}

void Faces::watch(FaceId id, Face& face) {
  if (face.socket) face.watch = watch(*face.socket, [this, id] { read_from(id); });
}

FaceUri Faces::listen(FaceUri uri, bool only_neighbours) {
  Descriptor socket = listen_on(uri);
  listeners_.push_back({std::move(socket), uri, only_neighbours});
  watch(listeners_.back());
  return uri;
}

void Faces::dial(FaceId link, const SocketAddress& address) {
  dialled_[link] = 1;
  faces_[link].peer = address;
}

FaceId Faces::adopt(Descriptor socket) {
  const auto id = add({.socket = std::move(socket), .on_this_host = true});
  if (!id) throw std::runtime_error("the router has too many applications");
  return *id;
}

std::optional<FaceId> Faces::add(Face face) {
  if (applications_ == kMostApplications) close_idle_datagram_faces();
  if (applications_ == kMostApplications) {
    ++drops_.unknown_peer;
    return std::nullopt;
  }
  while (next_id_ == kLocalFace || faces_.contains(next_id_)) {
    next_id_ = next_id_ == kLocalFace ? links_ : next_id_ + 1;
  }
  watch(next_id_, faces_.emplace(next_id_, std::move(face)).first->second);
  ++applications_;
  return next_id_++;
}

bool Faces::may_register(FaceId face) const {
  const auto found = faces_.find(face);
  return found != faces_.end() && found->second.on_this_host;
}

bool Faces::is_local(FaceId face) const { return may_register(face) && faces_.at(face).socket; }

bool Faces::is_neighbours_host(const SocketAddress& peer) const {
  return std::any_of(faces_.begin(), faces_.lower_bound(links_), [&](const auto& neighbour) {
    return plain_host(neighbour.second.peer) == plain_host(peer);
  });
}

void Faces::accept_on(const Listener& listener) {
  SocketAddress peer;
  socklen_t size = sizeof peer;
  const int accepted = accept4(listener.socket.get(), &peer.any, &size, kFaceSocketFlags);
  if (accepted < 0) return;
  Descriptor socket(accepted, {});
  if (listener.only_neighbours && !is_neighbours_host(peer)) {
    ++drops_.unknown_peer;
    return;
  }
  const bool tcp = listener.uri.scheme == FaceUri::Scheme::tcp;
  if (tcp) turn_on(accepted, IPPROTO_TCP, TCP_NODELAY);
  if (tcp) turn_on(accepted, SOL_SOCKET, SO_KEEPALIVE);
  add({.socket = std::move(socket),
       .on_this_host = !listener.only_neighbours && (!tcp || is_loopback_peer(peer))});
}

void Faces::receive_on(const Listener& listener) {
  constexpr int kDatagramsPerPoll = 64;
  const int socket = listener.socket.get();
  for (int count = 0; count < kDatagramsPerPoll; ++count) {
    SocketAddress peer;
    socklen_t size = sizeof peer;
    const ssize_t length = recvfrom(socket, scratch_.data(), scratch_.size(), 0, &peer.any, &size);
    if (length < 0) return;
    auto sender = by_sender_.find({socket, peer.key()});
    if (sender == by_sender_.end()) {
      const auto id =
          add({.datagram_socket = socket, .peer = peer, .on_this_host = is_loopback_peer(peer)});
      if (!id) continue;
      sender = by_sender_.try_emplace({socket, peer.key()}, *id).first;
    }
    faces_.at(sender->second).last_contact = WallClock::now();
    handlers_.on_packet(sender->second, Bytes(scratch_).first(length));
  }
}

void Faces::close_idle_datagram_faces() {
  const auto long_ago = WallClock::now() - std::chrono::minutes(10);
  for (auto next = by_sender_.begin(); next != by_sender_.end();) {
    const FaceId id = (next++)->second;
    if (faces_.at(id).last_contact < long_ago) close(id);
  }
}

bool Faces::connect(FaceId id, Face& face) {
  constexpr std::chrono::milliseconds kPause{250};
  if (WallClock::now() < face.last_contact + kPause) return false;
  face.last_contact = WallClock::now();
  const int made = socket(face.peer.family(), SOCK_STREAM | kFaceSocketFlags, 0);
  if (made < 0) return false;
  Descriptor dialling(made, {});
  turn_on(made, IPPROTO_TCP, TCP_NODELAY);
  if (::connect(made, &face.peer.any, face.peer.size()) != 0 && errno != EINPROGRESS) return false;
  face.socket.emplace(std::move(dialling));
  watch(id, face);
  return true;
}

void Faces::read_from(FaceId id) {
  const auto found = faces_.find(id);
  if (found == faces_.end() || !found->second.socket) return;
  Face& face = found->second;
  const ssize_t count = recv(face.socket->get(), scratch_.data(), scratch_.size(), 0);
  if (count < 0 && (errno == EAGAIN || errno == EINTR)) return;
  if (count <= 0) return close(id);

  std::vector<std::uint8_t>& received = face.received;
  received.insert(received.end(), scratch_.begin(), scratch_.begin() + count);
  std::ptrdiff_t used = 0;
  wire::Reader reader(received);
  for (wire::Element packet; reader.read(packet); used += std::ssize(packet.whole)) {
    handlers_.on_packet(id, packet.whole);
  }
  received.erase(received.begin(), received.begin() + used);
  // A stream has no marks at which to find the next packet.
  if (received.size() > wire::kMaxPacketSize) {
    ++drops_.malformed;
    close(id);
  }
}

void Faces::send(FaceId id, Bytes packet) {
  const auto found = faces_.find(id);
  if (found == faces_.end()) return;
  Face& face = found->second;
  if (face.datagram_socket >= 0) {
    const auto sent = sendto(face.datagram_socket, packet.data(), packet.size(), 0, &face.peer.any,
                             face.peer.size());
    if (sent < 0) ++drops_.socket;
  } else if ((!face.socket && !connect(id, face)) ||
             face.unsent.size() + packet.size() > kMostUnsent) {
    ++drops_.socket;
  } else {
    if (face.unsent.empty()) to_flush_.push_back(id);
    face.unsent.insert(face.unsent.end(), packet.begin(), packet.end());
  }
}

void Faces::flush() {
  for (const FaceId id : to_flush_) write_to(id);
  to_flush_.clear();
}

/// A socket that has failed becomes readable, and is closed then.
void Faces::write_to(FaceId id) {
  const auto found = faces_.find(id);
  if (found == faces_.end() || !found->second.socket) return;
  Face& face = found->second;
  const int socket = face.socket->get();
  const ssize_t sent = ::send(socket, face.unsent.data(), face.unsent.size(), MSG_NOSIGNAL);
  if (sent > 0) face.unsent.erase(face.unsent.begin(), face.unsent.begin() + sent);
  if (face.unsent.empty() || !face.watch || std::exchange(face.awaits_room, true)) return;
  face.watch->await_room([this, id] {
    faces_.at(id).awaits_room = false;
    write_to(id);
  });
}

void Faces::close(FaceId id) {
  Face& face = faces_.at(id);
  if (id < links_) {
    face.watch.reset();
    face.socket.reset();
    face.received.clear();
    face.unsent.clear();
    face.awaits_room = false;
    return;
  }
  by_sender_.erase({face.datagram_socket, face.peer.key()});
  faces_.erase(id);
  --applications_;
  handlers_.on_close(id);
}

}  // namespace tiernet
