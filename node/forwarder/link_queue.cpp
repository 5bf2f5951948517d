#include "node/forwarder/link_queue.hpp"

#include <algorithm>

namespace tiernet {

LinkQueue::LinkQueue(NodeState& node, FaceId link)
    : node_(node),
      link_(link),
      rate_(node.config.links[link].assumed_rate()),
      exponential_(node.config.links[link].service == LinkService::exponential) {
  const LinkConfig& config = node.config.links[link];
  if (config.service == LinkService::counting) {
    counting_.emplace(config, node.config.limits.link_queue);
  }
}

QueueMeter::Load LinkQueue::load() const {
  const auto length = static_cast<double>(packets_);
  QueueMeter::Load load =
      counting_ ? counting_->load() : QueueMeter::Load{0, length, length * length};
  if (!scheduled_.empty()) load.busy = 1;
  return load;
}

void LinkQueue::advance(Time time) {
  for (;;) {
    const Time scheduled = scheduled_.empty() ? kNever : scheduled_.front().departure;
    const Time counted = counted_.empty() ? kNever : counted_.top().transmission.departure;
    const Time next = std::min(scheduled, counted);
    meter_.advance(std::min(next, time), load(), node_.report);
    if (next > time) return;
    if (next == scheduled) {
      finish_scheduled();
    } else {
      finish_counted();
    }
  }
}

void LinkQueue::finish_scheduled() {
  const Transmission sent = scheduled_.pop();
  if (!sent.is_data) {
    --messages_;
    return;
  }
  --packets_;
  bytes_ -= sent.bytes;
  count(sent);
}

void LinkQueue::finish_counted() {
  const auto [sent, queue, merged] = counted_.top();
  counted_.pop();
  counting_->depart(queue);
  if (merged) ++node_.ledger(sent.purpose).links[link_].merged;
  count(sent);
}

void LinkQueue::count(const Transmission& sent) {
  node_.count_sent(link_, sent.purpose, sent.bytes, sent.first_chunk, sent.departure);
}

void LinkQueue::clear() {
  scheduled_ = {};
  counted_ = {};
  scheduled_until_ = counted_until_ = unscheduled_ = {};
  packets_ = bytes_ = messages_ = 0;
  if (counting_) counting_->clear();
}

std::optional<LinkQueue::Transmission> LinkQueue::accept(const Data& data, Purpose purpose,
                                                         Random& random) {
  if (packets_ >= node_.config.limits.link_queue) return std::nullopt;
  const double objects = 1.0 / std::max<std::uint32_t>(data.chunk_count, 1);
  const double mean = rate_.seconds_for(data.size, objects);
  const Duration service = round_(exponential_ ? random.exponential(mean) : mean);
  ++packets_;
  bytes_ += data.size;
  unscheduled_ += service;
  return Transmission{service, {}, data.size, purpose, true, data.chunk == 0};
}

Time LinkQueue::schedule(Transmission transmission) {
  if (transmission.is_data) unscheduled_ -= transmission.service;
  scheduled_until_ = std::max(scheduled_until_, node_.now) + transmission.service;
  transmission.departure = scheduled_until_;
  scheduled_.push(transmission);
  return scheduled_until_;
}

std::optional<Time> LinkQueue::schedule_message(std::size_t bytes) {
  if (messages_ >= node_.config.limits.link_queue) return std::nullopt;
  ++messages_;
  const double objects = static_cast<double>(bytes) / node_.config.catalog->mean_size;
  return schedule({.service = round_(rate_.seconds_for(bytes, objects))});
}

std::optional<Time> LinkQueue::join_counting_queue(const Data& data, Purpose purpose,
                                                   Random& random) {
  const auto place = counting_->join(data, std::max(scheduled_until_, node_.now), random);
  if (!place) return std::nullopt;
  counted_.push({{{}, place->departure, data.size, purpose, true, data.chunk == 0},
                 CountingQueues::key_of(data),
                 place->merged});
  counted_until_ = std::max(counted_until_, place->departure);
  return place->departure;
}

Time LinkQueue::free_at() const { return std::max({scheduled_until_, counted_until_, node_.now}); }

void LinkQueue::update_report() {
  node_.report.link_queues[link_] = static_cast<std::uint64_t>(load().length);
  meter_.book(node_.ledger(Purpose::warmup).links[link_],
              node_.ledger(Purpose::measured).links[link_]);
}

}  // namespace tiernet
