#include "node/forwarder/links.hpp"

#include <algorithm>
#include <utility>

#include "node/model/source_route.hpp"

namespace tiernet {
namespace {

std::uint64_t whole_microseconds(Duration duration) {
  return std::chrono::round<std::chrono::microseconds>(duration).count();
}

}  // namespace

Links::Links(NodeState& node, Network& network)
    : node_(node),
      network_(network),
      random_(node.random("links")),
      service_times_(node.random("service")) {
  for (const LinkConfig& config : node.config.links) {
    Link& link = links_.emplace_back();
    if (!config.kernel_shapes_rate) link.rate = config.rate;
    link.service = config.service;
    for (const auto& [object, flow, rate] : config.queue_rates) {
      link.counting_queues[{object, flow}].objects_per_second += rate;
    }
    link.interests_wait = config.interests_wait;
    if (config.kernel_shapes_delay_and_loss) continue;
    link.delay = config.delay;
    link.loss = config.loss;
    link.may_lose = link.loss > 0;
  }
}

Time Links::arrival_of_interest(const Link& link) const {
  return (link.interests_wait ? std::max(link.busy_until, node_.now) : node_.now) + link.delay;
}

void Links::send(FaceId face, const Interest& interest) {
  if (is_application(face)) return network_.send(face, interest, node_.now);
  const Link& link = links_[face];
  ++node_.ledger(interest.purpose).links[face].interest_packets;
  const Time due = arrival_of_interest(link);
  if (!loses_packet(link, due)) network_.send(face, interest, due);
}

void Links::send(FaceId face, const Nack& nack) {
  if (is_application(face)) return network_.send(face, nack, node_.now);
  const Link& link = links_[face];
  const Time due = arrival_of_interest(link);
  if (!loses_packet(link, due)) network_.send(face, nack, due);
}

void Links::send(FaceId face, Message message) {
  if (node_.now >= links_[face].fails_at) return;
  ForwarderCounters& counters = node_.ledger(Purpose::control).forwarder;
  ++counters.messages;
  counters.message_bytes += message.body.size();
  network_.send(face, std::move(message));
}

void Links::send(FaceId face, const Data& data, Purpose purpose) {
  if (is_application(face)) return network_.send(face, data, node_.now);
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
  const Time due = *departure + link.delay;
  if (!loses_packet(link, due)) network_.send(face, data, due);
}

std::optional<Time> Links::enqueue(Link& link, const Data& data, LinkCounters& counters) {
  if (link.service == LinkService::counting) return join_counting_queue(link, data, counters);
  const std::size_t ahead = queue_length(link);
  if (ahead >= node_.config.limits.link_queue) return std::nullopt;
  const double objects = 1.0 / std::max<std::uint32_t>(data.chunk_count, 1);
  const double mean = link.rate->seconds_for(data.size, objects);
  const Duration service =
      from_seconds(link.service == LinkService::fixed ? mean : service_times_.exponential(mean));
  link.busy_until = std::max(link.busy_until, node_.now) + service;

  // The square of the length counts each packet once, and each pair that waits together twice.
  const Duration sojourn = link.busy_until - node_.now;
  const Duration with_others(link.departure_sum - ahead * node_.now.count());
  counters.busy_ns += service.count();
  counters.sojourn_us += whole_microseconds(sojourn);
  counters.squared_queue_us += whole_microseconds(sojourn) + 2 * whole_microseconds(with_others);
  link.departures.push(link.busy_until);
  link.departure_sum += link.busy_until.count();
  return link.busy_until;
}

/// What finds a response in service leaves with it, so they stay together from here on. An
/// object's later chunks ride along, and only its first counts.
std::optional<Time> Links::join_counting_queue(Link& link, const Data& data,
                                               LinkCounters& counters) {
  auto& queues = link.counting_queues;
  const std::pair key(data.object, data.fields.get(kFlowField).value_or(0));
  if (queues.size() >= node_.config.limits.link_queue && !queues.contains(key)) return std::nullopt;
  CountingQueue& queue = queues[key];
  if (queue.departure <= node_.now) {
    const double mean = queue.objects_per_second > 0 ? 1 / queue.objects_per_second
                                                     : link.rate->seconds_for(data.object_size) *
                                                           static_cast<double>(queues.size());
    const Duration service = from_seconds(service_times_.exponential(mean));
    queue.departure = node_.now + service;
    queue.counter = 0;
    link.busy_until = std::max(link.busy_until, queue.departure);
    // The queue takes only its share of the link.
    const double share = link.rate->seconds_for(data.object_size) / mean;
    counters.busy_ns += from_seconds(share * to_seconds(service)).count();
  }
  if (data.chunk == 0) {
    const std::uint64_t sojourn = whole_microseconds(queue.departure - node_.now);
    counters.merged += queue.counter > 0 ? 1 : 0;
    counters.sojourn_us += sojourn;
    counters.squared_queue_us += (2 * queue.counter++ + 1) * sojourn;
  }
  return queue.departure;
}

std::size_t Links::queue_length(Link& link) const {
  while (!link.departures.empty() && link.departures.front() <= node_.now) {
    link.departure_sum -= link.departures.pop().count();
  }
  std::size_t length = link.departures.size();
  for (const auto& [key, queue] : link.counting_queues) {
    if (queue.departure > node_.now) length += queue.counter;
  }
  return length;
}

bool Links::draw_loss(const Link& link, Time due) {
  const auto strikes = [this](double loss) { return loss > 0 && random_.chance(loss); };
  if (due < link.fails_at && !strikes(link.loss) && !strikes(link.extra_loss)) return false;
  ++node_.report.drops.link_loss;
  return true;
}

void Links::work_until(FaceId face, Time time) {
  links_.at(face).fails_at = time;
  links_[face].may_lose = true;
}

void Links::set_extra_loss(FaceId face, double loss) {
  links_.at(face).extra_loss = loss;
  links_[face].may_lose = true;
}

void Links::set_reachable(FaceId face, bool reachable) {
  links_.at(face).reachable = reachable;
  unreachable_ = std::ranges::count(links_, false, &Link::reachable);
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
