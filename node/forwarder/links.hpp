#pragma once

#include <functional>
#include <memory>
#include <queue>
#include <utility>
#include <variant>
#include <vector>

#include "common/pool.hpp"
#include "common/ring.hpp"
#include "node/forwarder/congestion_marker.hpp"
#include "node/forwarder/link_queue.hpp"
#include "node/model/node_state.hpp"
#include "node/model/ports.hpp"

namespace tiernet {

/// The sending side of a router's links: their rate, delay and loss, and what they carried.
///
/// A packet goes to the driver as soon as it is certain when it will arrive. That is at once,
/// unless a message could still pass it: then it is held here until its turn.
class Links {
 public:
  Links(NodeState& node, Network& network);

  void send(FaceId face, const Interest& interest);
  void send(FaceId face, const Data& data, Purpose purpose);
  void send(FaceId face, const Nack& nack);
  void send(FaceId face, Message message);
  /// A policy will send messages.
  void expect_messages() { holds_data_ = node_.config.messages == MessageModel::linked; }

  void wake();
  [[nodiscard]] Time next_wake() const { return next_wake_; }

  /// Faces beyond the links are applications, which the driver numbers as they come. Nothing shapes
  /// or counts what goes to them, and policies never see them.
  [[nodiscard]] bool is_application(FaceId face) const {
    return face >= links_.size() && face != kLocalFace;
  }

  /// How long Data sent now would wait.
  [[nodiscard]] Duration backlog(FaceId face) const;
  void update_report();

  /// Packets that would arrive at `time` or later are lost, and so is the queue.
  void work_until(FaceId face, Time time);
  /// Loses this share of packets, on top of what the link always loses.
  void set_extra_loss(FaceId face, double loss);
  /// What routing believes, which lags behind the truth.
  void set_reachable(FaceId face, bool reachable);
  [[nodiscard]] bool reachable(FaceId face) const {
    return unreachable_ == 0 || face >= links_.size() || links_[face].reachable;
  }

 private:
  struct HeldPacket {
    std::variant<Interest, Data, Nack> packet;
    std::vector<std::uint8_t> bytes;
    LinkQueue::Transmission transmission;  ///< Of Data.
  };
  struct MessageInFlight {
    Time due{};
    Message message;
  };

  /// As far as this router shapes it.
  struct Link {
    std::unique_ptr<LinkQueue> queue;  ///< Null without a rate.
    bool queues_data = false;          ///< False where the kernel does that.
    bool interests_wait = false;
    bool reachable = true;
    bool may_lose = false;  ///< Spares a sound link any look at the three below.
    double loss = 0;
    double extra_loss = 0;
    Time fails_at = kNever;
    Duration delay{};
    CongestionMarker marker;
    Ring<HeldPacket*> held;
    Time release_at = kNever;
    Ring<MessageInFlight> messages;
  };
  using Wake = std::pair<Time, FaceId>;

  template <class Packet>
  void send_weightless(FaceId face, const Packet& packet);
  void enqueue(FaceId face, const Data& data, Purpose purpose);
  /// Hands the driver a packet that has left at `departure`, unless the link loses it.
  template <class Packet>
  void dispatch(FaceId face, const Packet& packet, Time departure);
  bool draw_loss(const Link& link, Time due);
  void count_fields(const Fields& fields);

  template <class Packet>
  void hold(FaceId face, const Packet& packet, const LinkQueue::Transmission& transmission = {});
  void release_held(FaceId face);
  void plan_release(FaceId face);
  void plan_wake(Time time, FaceId face);
  /// Brings the queue up to the present, or up to the link's failure, which empties it.
  void catch_up(Link& link);

  NodeState& node_;
  Network& network_;
  Random random_;
  Random service_times_;
  std::vector<Link> links_;
  std::size_t unreachable_ = 0;
  bool marks_congestion_;
  bool holds_data_ = false;
  Pool<HeldPacket> held_;
  std::priority_queue<Wake, std::vector<Wake>, std::greater<>> wakes_;
  Time next_wake_ = kNever;
};

}  // namespace tiernet
