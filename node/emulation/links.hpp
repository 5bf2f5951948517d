#pragma once

#include <functional>
#include <memory>
#include <queue>
#include <utility>
#include <variant>
#include <vector>

#include "common/pool.hpp"
#include "common/ring.hpp"
#include "node/emulation/congestion_marker.hpp"
#include "node/emulation/link_queue.hpp"
#include "node/emulation/stream_port.hpp"
#include "node/forwarder/face.hpp"
#include "node/model/core_state.hpp"
#include "node/model/ports.hpp"

namespace tiernet {

/// The sending side of a router's links: their rate, delay and loss, and what they carried.
///
/// A packet goes to the driver as soon as it is certain when it will arrive. That is at once,
/// unless a message could still pass it: then it is held here until its turn.
class Links final : public Face {
 public:
  /// `streams` is null unless the run has `detail: objects`.
  Links(CoreState& node, const EmulationConfig& config, Network& network,
        StreamPort* streams = nullptr);

  void send(FaceId face, const Interest& interest) override;
  void send(FaceId face, const Data& data, Purpose purpose) override;
  void send(FaceId face, const Nack& nack) override;
  void send(FaceId face, Message message);
  /// A policy will send messages.
  void expect_messages() {
    holds_data_ = config_.messages == MessageModel::linked && streams_ == nullptr;
  }
  /// For a packet that the driver itself takes over a link with no rate, loss or fault. These count
  /// it, and give its delay.
  Duration carry_lone(FaceId face, const Interest& interest) {
    count(face, interest);
    return links_[face].delay;
  }
  Duration carry_lone(FaceId face, const Data& data, Purpose purpose) {
    count_fields(data.fields);
    count_unqueued(face, data, purpose);
    return links_[face].delay;
  }
  /// Gives when the train reaches the neighbour.
  Passage carry(FaceId face, const Train& train, Passage passage);
  /// Counts the Interests for a train, and gives how long they take to the neighbour.
  Duration carry_interests(FaceId face, std::uint32_t chunks, Purpose purpose);

  void wake();
  [[nodiscard]] Time next_wake() const { return next_wake_; }

  /// How long Data sent now would wait.
  [[nodiscard]] Duration backlog(FaceId face) const;
  void update_report();

  /// Packets that would arrive at `time` or later are lost, and so is the queue.
  void work_until(FaceId face, Time time);
  /// Loses this share of packets, on top of what the link always loses.
  void set_extra_loss(FaceId face, double loss);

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
    bool may_lose = false;  ///< Spares a sound link any look at the three below.
    double loss = 0;
    double extra_loss = 0;
    Time fails_at = kNever;
    Duration delay{};
    double weight = 0;
    CongestionMarker marker;
    Ring<HeldPacket*> held;
    Time release_at = kNever;
    Ring<MessageInFlight> messages;
  };
  using Wake = std::pair<Time, FaceId>;

  template <class Packet>
  void send_weightless(FaceId face, const Packet& packet);
  void queue_data(FaceId face, const Data& data, Purpose purpose);
  void enqueue(FaceId face, const Data& data, Purpose purpose);
  /// Hands the driver a packet that has left at `departure`, unless the link loses it.
  template <class Packet>
  void dispatch(FaceId face, const Packet& packet, Time departure);
  void dispatch_data(FaceId face, const Data& data, Purpose purpose, Time departure);
  std::optional<Time> schedule_message(LinkQueue& queue, std::size_t bytes);
  bool draw_loss(const Link& link, Time due);

  void count_fields(const Fields& fields) {
    if (!fields.empty()) node_.ledger(Purpose::control).forwarder.field_bytes += fields.wire_size();
  }
  void count(FaceId face, const Interest& interest) {
    node_.ledger(interest.purpose).links[face].interest_packets +=
        node_.trains.chunks_asked_by(interest);
    count_fields(interest.fields);
  }
  void count_unqueued(FaceId face, const Data& data, Purpose purpose) {
    count_sent(node_, face, purpose, data.size, node_.trains.chunks_in(data.size), node_.now);
    if (data.chunk == 0) count_object_sent(node_, face, purpose, links_[face].weight);
  }

  template <class Packet>
  void hold(FaceId face, const Packet& packet, const LinkQueue::Transmission& transmission = {});
  void release_held(FaceId face);
  void plan_release(FaceId face);
  void plan_wake(Time time, FaceId face);
  /// Brings the queue up to the present, or up to the link's failure, which empties it.
  void catch_up(Link& link);

  CoreState& node_;
  EmulationConfig config_;
  Network& network_;
  StreamPort* streams_;
  Random random_;
  Random service_times_;
  std::vector<Link> links_;
  bool holds_data_ = false;
  Pool<HeldPacket> held_;
  std::priority_queue<Wake, std::vector<Wake>, std::greater<>> wakes_;
  Time next_wake_ = kNever;
};

}  // namespace tiernet
