#include "node/emulation/link_queue.hpp"

#include <algorithm>

namespace tiernet {

LinkQueue::LinkQueue(CoreState& node, const LinkConfig& config, FaceId link)
    : node_(node),
      link_(link),
      weight_(config.weight),
      rate_(config.assumed_rate()),
      exponential_(config.service == LinkService::exponential) {
  if (config.service == LinkService::counting) {
    counting_.emplace(config, node.settings.limits.link_queue);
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
  if (sent.train_chunks > 0) {
    return count_sent(node_, link_, sent.purpose, sent.bytes, sent.train_chunks, sent.departure);
  }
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
  count_sent(node_, link_, sent.purpose, sent.bytes, node_.trains.chunks_in(sent.bytes),
             sent.departure);
  if (sent.first_chunk) count_object_sent(node_, link_, sent.purpose, weight_);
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
  if (packets_ >= node_.settings.limits.link_queue) return std::nullopt;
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

std::optional<Time> LinkQueue::schedule_message(std::size_t bytes, double objects) {
  if (messages_ >= node_.settings.limits.link_queue) return std::nullopt;
  ++messages_;
  return schedule({.service = round_(rate_.seconds_for(bytes, objects))});
}

Passage LinkQueue::carry(const Train& train, const Passage& arrival) {
  const Duration service = round_(rate_.seconds_for(train.bytes, train.objects));
  const Passage departure = arrival.through(free_at(), service, train.chunks);
  schedule({service, {}, train.bytes, train.purpose, false, false, train.chunks});
  meter_.add_train(train.chunks, arrival.mean_time_to(departure), service, node_);
  return departure;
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
