#include "node/emulation/counting_queues.hpp"

#include <algorithm>

#include "node/model/source_route.hpp"

namespace tiernet {

CountingQueues::CountingQueues(const LinkConfig& link, std::size_t limit)
    : rate_(link.assumed_rate()), limit_(limit) {
  for (const auto& [object, flow, rate] : link.queue_rates) known_[{object, flow}] += rate;
}

CountingQueues::Key CountingQueues::key_of(const Data& data) {
  return {data.object, data.fields.get(kFlowField).value_or(0)};
}

double CountingQueues::mean_service_seconds(const Key& key, std::uint64_t object_size) {
  const auto known = known_.size() < limit_ ? known_.try_emplace(key).first : known_.find(key);
  if (known != known_.end() && known->second > 0) return 1 / known->second;
  return rate_.seconds_for(object_size) * static_cast<double>(known_.size());
}

std::optional<CountingQueues::Place> CountingQueues::join(const Data& data, Time start,
                                                          Random& random) {
  const Key key = key_of(data);
  if (in_service_.size() >= limit_ && !in_service_.contains(key)) return std::nullopt;
  const auto [entry, is_new] = in_service_.try_emplace(key);
  Service& service = entry->second;
  if (is_new) {
    const double mean = mean_service_seconds(key, data.object_size);
    service.departure = start + from_seconds(random.exponential(mean));
    service.share = rate_.seconds_for(data.object_size) / mean;
    load_.busy += service.share;
  }
  if (data.chunk != 0) return Place{service.departure};
  load_.length += 1;
  load_.squared_length += 2 * service.responses + 1;
  return Place{service.departure, service.responses++ > 0};
}

void CountingQueues::depart(const Key& key) {
  const auto ended = in_service_.extract(key);
  if (!ended) return;
  const Service& service = ended.mapped();
  load_.busy -= service.share;
  load_.length -= service.responses;
  load_.squared_length -= service.responses * service.responses;
  if (in_service_.empty()) load_ = {};  // The shares do not cancel exactly.
}

void CountingQueues::clear() {
  in_service_.clear();
  load_ = {};
}

QueueMeter::Load CountingQueues::load() const {
  // The first queues begin with large shares, since they do not know of the later ones.
  return {std::min(load_.busy, 1.0), load_.length, load_.squared_length};
}

}  // namespace tiernet
