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

  /// How long Data sent now would wait.
  [[nodiscard]] Duration backlog(FaceId face) const;
  void update_report();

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
  bool loses_packet(const Link& link);

  NodeState& node_;
  Network& network_;
  Random random_;
  Random service_times_;
  std::vector<Link> links_;
};

}  // namespace tiernet
