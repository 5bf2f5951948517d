#pragma once

#include <cstdint>
#include <functional>
#include <list>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "common/descriptor.hpp"
#include "node/control/scenario_clock.hpp"
#include "node/daemon/event_loop.hpp"
#include "node/daemon/faces/face_uri.hpp"
#include "node/daemon/faces/socket_address.hpp"
#include "node/model/counters.hpp"
#include "node/model/ids.hpp"

namespace tiernet {

/// Every face but the neighbours on the data port: neighbours over TCP, and applications. It never
/// blocks. An application's number is beyond the links', and is not soon given to another.
class Faces {
 public:
  static constexpr std::size_t kMostApplications = 256;
  static constexpr std::size_t kMostUnsent = 4 << 20;  ///< Bytes, for each face.

  struct Handlers {
    std::function<void(FaceId, Bytes)> on_packet;
    std::function<void(FaceId)> on_close;
    /// Before and after each read, which may call the two above.
    std::function<void()> before_read;
    std::function<void()> after_read;
  };

  Faces(EventLoop& loop, std::size_t links, Handlers handlers);
  ~Faces();

  /// Until then, all that arrives is left waiting.
  void start();
  /// Gives the address that it got. With `only_neighbours`, only their hosts may connect.
  FaceUri listen(FaceUri uri, bool only_neighbours);
  /// Makes a link go over TCP. It connects when it has something to send.
  void dial(FaceId link, const SocketAddress& address);
  /// Takes one end of a pair of sockets, for an application in this process.
  FaceId adopt(Descriptor socket);

  [[nodiscard]] bool carries(FaceId face) const { return face >= links_ || dialled_[face] != 0; }
  /// Whether /localhost names may cross it.
  [[nodiscard]] bool is_local(FaceId face) const;
  [[nodiscard]] bool may_register(FaceId face) const;

  /// Calls no handler. A packet for a face that has closed is dropped.
  void send(FaceId id, Bytes packet);
  void flush();
  [[nodiscard]] const DropCounters& drops() const { return drops_; }

 private:
  struct Listener {
    Descriptor socket;
    FaceUri uri;
    bool only_neighbours = false;
    std::unique_ptr<EventLoop::Watch> watch;
  };
  struct Face {
    std::optional<Descriptor> socket;  ///< None over UDP, or while a neighbour is not connected.
    std::unique_ptr<EventLoop::Watch> watch;
    int datagram_socket = -1;
    SocketAddress peer;
    bool on_this_host = false;
    bool awaits_room = false;
    WallClock::time_point last_contact;
    std::vector<std::uint8_t> received;
    std::vector<std::uint8_t> unsent;
  };

  std::unique_ptr<EventLoop::Watch> watch(const Descriptor& socket, std::function<void()> read);
  /// These do nothing before start().
  void watch(Listener& listener);
  void watch(FaceId id, Face& face);
  /// Nothing if there are too many.
  std::optional<FaceId> add(Face face);
  void accept_on(const Listener& listener);
  [[nodiscard]] bool is_neighbours_host(const SocketAddress& peer) const;
  void receive_on(const Listener& listener);
  void close_idle_datagram_faces();
  bool connect(FaceId id, Face& face);
  void read_from(FaceId id);
  void write_to(FaceId id);
  void close(FaceId id);

  EventLoop& loop_;
  FaceId links_;
  FaceId next_id_;
  Handlers handlers_;
  bool started_ = false;
  std::vector<std::uint8_t> dialled_;  ///< By link.
  std::list<Listener> listeners_;
  std::map<FaceId, Face> faces_;
  std::size_t applications_ = 0;
  std::map<std::pair<int, SocketAddress::Key>, FaceId> by_sender_;
  std::vector<FaceId> to_flush_;
  std::vector<std::uint8_t> scratch_;
  DropCounters drops_;
};

}  // namespace tiernet
