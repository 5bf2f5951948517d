#pragma once

#include <utility>
#include <vector>

#include <absl/container/flat_hash_map.h>

#include "common/ring.hpp"
#include "node/model/node_state.hpp"
#include "node/model/ports.hpp"

namespace tiernet {

/// The sending side of a router's links: their rate, delay and loss, and what they carried. Only
/// Data takes time. A packet goes to the driver at once, marked with when it is due.
class Links {
 public:
  Links(NodeState& node, Network& network);

  void send(FaceId face, const Interest& interest);
  void send(FaceId face, const Data& data, Purpose purpose);
  void send(FaceId face, const Nack& nack);
  void send(FaceId face, Message message);

  /// Faces beyond the links are applications, which the driver numbers as they come. Nothing shapes
  /// or counts what goes to them, and policies never see them.
  [[nodiscard]] bool is_application(FaceId face) const {
    return face >= links_.size() && face != kLocalFace;
  }

  /// How long Data sent now would wait.
  [[nodiscard]] Duration backlog(FaceId face) const;
  void update_report();

  /// Packets that would arrive at `time` or later are lost.
  void work_until(FaceId face, Time time);
  /// Loses this share of packets, on top of what the link always loses.
  void set_extra_loss(FaceId face, double loss);
  /// What routing believes, which lags behind the truth.
  void set_reachable(FaceId face, bool reachable);
  [[nodiscard]] bool reachable(FaceId face) const {
    return unreachable_ == 0 || face >= links_.size() || links_[face].reachable;
  }

 private:
  struct CountingQueue {
    double objects_per_second = 0;  ///< 0 for an equal share.
    Time departure{};
    std::uint64_t counter = 0;
  };

  /// As far as this router shapes it.
  struct Link {
    std::optional<Rate> rate;
    Duration delay{};
    double loss = 0;
    double extra_loss = 0;
    Time fails_at = kNever;
    bool may_lose = false;  ///< Spares a sound link any look at the three above.
    bool reachable = true;
    bool interests_wait = false;
    Time busy_until{};
    Ring<Time> departures;
    std::uint64_t departure_sum = 0;  ///< In nanoseconds. It may wrap; only differences count.
    LinkService service = LinkService::fixed;
    /// By object and flow.
    absl::flat_hash_map<std::pair<ObjectKey, std::uint32_t>, CountingQueue> counting_queues;
  };

  /// When the link will have sent `data`; nothing if its queue is full.
  std::optional<Time> enqueue(Link& link, const Data& data, LinkCounters& counters);
  std::optional<Time> join_counting_queue(Link& link, const Data& data, LinkCounters& counters);
  std::size_t queue_length(Link& link) const;
  [[nodiscard]] Time arrival_of_interest(const Link& link) const;
  bool loses_packet(const Link& link, Time due) { return link.may_lose && draw_loss(link, due); }
  bool draw_loss(const Link& link, Time due);

  NodeState& node_;
  Network& network_;
  Random random_;
  Random service_times_;
  std::vector<Link> links_;
  std::size_t unreachable_ = 0;
};

}  // namespace tiernet
