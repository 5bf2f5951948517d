#include "node/emulation/links.hpp"

#include <algorithm>
#include <utility>

#include "node/forwarder/packet_copy.hpp"

namespace tiernet {

Links::Links(CoreState& node, const EmulationConfig& config, Network& network, StreamPort* streams)
    : node_(node),
      config_(config),
      network_(network),
      streams_(streams),
      random_(node.random("links")),
      service_times_(node.random("service")),
      links_(config.links.size()) {
  for (FaceId face = 0; face < links_.size(); ++face) {
    const LinkConfig& settings = config.links[face];
    Link& link = links_[face];
    if (settings.rate) link.queue = std::make_unique<LinkQueue>(node, settings, face);
    link.queues_data = settings.rate && !settings.kernel_shapes_rate;
    link.interests_wait = settings.interests_wait && link.queues_data;
    link.weight = settings.weight;
    if (settings.kernel_shapes_delay_and_loss) continue;
    link.delay = settings.delay;
    link.loss = settings.loss;
    link.may_lose = link.loss > 0;
  }
}

template <class Packet>
void Links::dispatch(FaceId face, const Packet& packet, Time departure) {
  const Link& link = links_[face];
  const Time due = departure + link.delay;
  if (!link.may_lose || !draw_loss(link, due)) network_.send(face, packet, due);
}

template <class Packet>
[[gnu::noinline]] void Links::hold(FaceId face, const Packet& packet,
                                   const LinkQueue::Transmission& transmission) {
  HeldPacket& held = held_.acquire();
  copy_views(held.packet.emplace<Packet>(packet), held.bytes);
  held.transmission = transmission;
  links_[face].held.push(&held);
  plan_release(face);
}

/// Interests and Nacks take no time, but may have to wait for the Data ahead of them.
template <class Packet>
void Links::send_weightless(FaceId face, const Packet& packet) {
  const Link& link = links_[face];
  if (!link.interests_wait) [[likely]]
    return dispatch(face, packet, node_.now);
  if (!link.held.empty()) return hold(face, packet);
  dispatch(face, packet, link.queue->free_at());
}

[[gnu::flatten]] void Links::send(FaceId face, const Interest& interest) {
  count(face, interest);
  send_weightless(face, interest);
}

void Links::send(FaceId face, const Nack& nack) { send_weightless(face, nack); }

[[gnu::flatten]] void Links::send(FaceId face, const Data& data, Purpose purpose) {
  const Link& link = links_[face];
  if (node_.now >= link.fails_at) {
    ++node_.report.drops.link_loss;
    return;
  }
  count_fields(data.fields);
  if (link.queues_data) return queue_data(face, data, purpose);
  count_unqueued(face, data, purpose);
  dispatch_data(face, data, purpose, node_.now);
}

void Links::dispatch_data(FaceId face, const Data& data, Purpose purpose, Time departure) {
  if (streams_ == nullptr || data.chunk_count == 1) return dispatch(face, data, departure);
  streams_->send_first(face, data, purpose, departure + links_[face].delay);
}

Passage Links::carry(FaceId face, const Train& train, Passage passage) {
  const Link& link = links_[face];
  if (link.queues_data) {
    link.queue->advance(node_.now);
    passage = link.queue->carry(train, passage);
  } else {
    count_sent(node_, face, train.purpose, train.bytes, train.chunks, node_.now);
  }
  return {passage.first + link.delay, passage.last + link.delay};
}

Duration Links::carry_interests(FaceId face, std::uint32_t chunks, Purpose purpose) {
  const Link& link = links_[face];
  node_.ledger(purpose).links[face].interest_packets += chunks;
  return link.delay + (link.interests_wait ? link.queue->backlog() : Duration::zero());
}

[[gnu::noinline]] void Links::queue_data(FaceId face, const Data& data, Purpose purpose) {
  Link& link = links_[face];
  link.queue->advance(node_.now);
  if (config_.marks_congestion && link.marker.marks(node_.now, link.queue->queued_bytes()))
      [[unlikely]] {
    Data marked = data;
    marked.congestion_mark = true;
    return enqueue(face, marked, purpose);
  }
  enqueue(face, data, purpose);
}

void Links::enqueue(FaceId face, const Data& data, Purpose purpose) {
  const Link& link = links_[face];
  LinkQueue& queue = *link.queue;
  if (queue.is_counting()) {
    const auto departure = queue.join_counting_queue(data, purpose, service_times_);
    if (departure) return dispatch(face, data, *departure);
  } else if (const auto transmission = queue.accept(data, purpose, service_times_)) {
    const bool must_wait = queue.free_at() > node_.now || !link.held.empty();
    if (holds_data_ && must_wait) return hold(face, data, *transmission);
    return dispatch_data(face, data, purpose, queue.schedule(*transmission));
  }
  ++node_.report.drops.link_queue;
}

void Links::send(FaceId face, Message message) {
  Link& link = links_[face];
  if (node_.now >= link.fails_at) return;
  std::optional<Time> due = node_.now;
  if (config_.messages == MessageModel::linked) {
    expect_messages();
    catch_up(link);
    if (link.queue) due = schedule_message(*link.queue, message.body.size());
    if (!due) {
      ++node_.report.drops.link_queue;
      return;
    }
    // Messages have a network of their own on real backends, so no kernel delays them.
    *due += config_.links[face].delay;
  }
  ForwarderCounters& counters = node_.ledger(Purpose::control).forwarder;
  ++counters.messages;
  counters.message_bytes += message.body.size();
  node_.ledger_by_time().links[face].message_bytes += message.body.size();
  if (*due >= link.fails_at) return;
  if (*due == node_.now && link.messages.empty()) return network_.send(face, std::move(message));
  link.messages.push({*due, std::move(message)});
  plan_wake(*due, face);
}

std::optional<Time> Links::schedule_message(LinkQueue& queue, std::size_t bytes) {
  const double objects = static_cast<double>(bytes) / config_.mean_object_size;
  const std::optional<Time> departure = queue.schedule_message(bytes, objects);
  if (!departure || streams_ == nullptr) return departure;
  // Trains are never held, so the message is taken to pass them, and delays only later ones.
  return node_.now + from_seconds(queue.rate().seconds_for(bytes, objects));
}

void Links::wake() {
  while (next_wake_ <= node_.now) {
    const FaceId face = wakes_.top().second;
    wakes_.pop();
    next_wake_ = wakes_.empty() ? kNever : wakes_.top().first;
    Link& link = links_[face];
    while (!link.messages.empty() && link.messages.front().due <= node_.now) {
      network_.send(face, link.messages.pop().message);
    }
    if (link.release_at <= node_.now) release_held(face);
  }
}

void Links::release_held(FaceId face) {
  Link& link = links_[face];
  link.release_at = kNever;
  catch_up(link);
  while (!link.held.empty()) {
    HeldPacket& held = *link.held.front();
    if (held.transmission.is_data) {
      if (link.queue->free_at() > node_.now) return plan_release(face);
      link.queue->schedule(held.transmission);
    }
    std::visit([&](const auto& packet) { dispatch(face, packet, link.queue->free_at()); },
               held.packet);
    held_.release(*link.held.pop());
  }
}

void Links::plan_release(FaceId face) {
  Link& link = links_[face];
  if (link.release_at != kNever) return;
  link.release_at = std::max(std::min(link.queue->free_at(), link.fails_at), node_.now);
  plan_wake(link.release_at, face);
}

void Links::plan_wake(Time time, FaceId face) {
  wakes_.emplace(time, face);
  next_wake_ = wakes_.top().first;
}

void Links::catch_up(Link& link) {
  if (!link.queue) return;
  link.queue->advance(std::min(node_.now, link.fails_at));
  if (node_.now < link.fails_at) return;
  link.queue->clear();
  link.marker = {};
  node_.report.drops.link_loss += link.held.size();
  while (!link.held.empty()) held_.release(*link.held.pop());
}

[[gnu::noinline]] bool Links::draw_loss(const Link& link, Time due) {
  const auto strikes = [this](double loss) { return loss > 0 && random_.chance(loss); };
  if (due < link.fails_at && !strikes(link.loss) && !strikes(link.extra_loss)) return false;
  ++node_.report.drops.link_loss;
  return true;
}

void Links::work_until(FaceId face, Time time) {
  Link& link = links_.at(face);
  catch_up(link);
  link.fails_at = time;
  link.may_lose = true;
}

void Links::set_extra_loss(FaceId face, double loss) {
  links_.at(face).extra_loss = loss;
  links_[face].may_lose = true;
}

Duration Links::backlog(FaceId face) const {
  const Link& link = links_[face];
  return link.queues_data && node_.now < link.fails_at ? link.queue->backlog() : Duration::zero();
}

void Links::update_report() {
  for (Link& link : links_) {
    catch_up(link);
    if (link.queue) link.queue->update_report();
  }
}

}  // namespace tiernet
