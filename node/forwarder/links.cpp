#include "node/forwarder/links.hpp"

#include <algorithm>
#include <utility>

namespace tiernet {

Links::Links(NodeState& node, Network& network)
    : node_(node), network_(network), random_(node.random("links")) {
  for (const LinkConfig& config : node.config.links) {
    Link& link = links_.emplace_back();
    if (!config.kernel_shapes_rate) link.rate = config.rate;
    if (config.kernel_shapes_delay_and_loss) continue;
    link.delay = config.delay;
    link.loss = config.loss;
  }
}

void Links::send(FaceId face, const Interest& interest) {
  const Link& link = links_[face];
  ++node_.ledger(interest.purpose).links[face].interest_packets;
  if (!loses_packet(link)) network_.send(face, interest, node_.now + link.delay);
}

void Links::send(FaceId face, const Nack& nack) {
  const Link& link = links_[face];
  if (!loses_packet(link)) network_.send(face, nack, node_.now + link.delay);
}

void Links::send(FaceId face, Message message) {
  ForwarderCounters& counters = node_.ledger(Purpose::control).forwarder;
  ++counters.messages;
  counters.message_bytes += message.body.size();
  network_.send(face, std::move(message));
}

void Links::send(FaceId face, const Data& data, Purpose purpose) {
  Link& link = links_[face];
  LinkCounters& counters = node_.ledger(purpose).links[face];
  const std::optional<Time> departure = link.rate ? enqueue(link, data, counters) : node_.now;
  if (!departure) {
    ++node_.report.drops.link_queue;
    return;
  }
  ++counters.data_packets;
  counters.objects += data.chunk == 0 ? 1 : 0;
  counters.bytes += data.size;
  if (purpose != Purpose::control) node_.sample().link_bytes += data.size;
  if (!loses_packet(link)) network_.send(face, data, *departure + link.delay);
}

std::optional<Time> Links::enqueue(Link& link, const Data& data, LinkCounters& counters) {
  if (queue_length(link) >= node_.config.limits.link_queue) return std::nullopt;
  const double objects = 1.0 / std::max<std::uint32_t>(data.chunk_count, 1);
  const Duration service = from_seconds(link.rate->seconds_for(data.size, objects));
  link.busy_until = std::max(link.busy_until, node_.now) + service;
  link.departures.push(link.busy_until);
  counters.busy_ns += service.count();
  counters.sojourn_us +=
      std::chrono::round<std::chrono::microseconds>(link.busy_until - node_.now).count();
  return link.busy_until;
}

std::size_t Links::queue_length(Link& link) const {
  while (!link.departures.empty() && link.departures.front() <= node_.now) link.departures.pop();
  return link.departures.size();
}

bool Links::loses_packet(const Link& link) {
  if (link.loss == 0 || !random_.chance(link.loss)) return false;
  ++node_.report.drops.link_loss;
  return true;
}

Duration Links::backlog(FaceId face) const {
  return std::max(links_[face].busy_until - node_.now, Duration::zero());
}

void Links::update_report() {
  for (FaceId face = 0; face < links_.size(); ++face) {
    node_.report.link_queues[face] = queue_length(links_[face]);
  }
}

}  // namespace tiernet
