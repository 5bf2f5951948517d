#include "node/emulation/tier_servers.hpp"

#include <algorithm>

namespace tiernet {

TierServers::TierServers(CoreState& node, const EmulationConfig& config)
    : configs_(config.tiers.begin(), config.tiers.end()),
      is_needed_(std::ranges::count(config.changes, Change::Kind::tier_slows, &Change::kind) > 0) {
  for (const TierConfig& tier : configs_) {
    queues_.emplace_back(node, static_cast<TierId>(queues_.size()), tier);
    is_needed_ = is_needed_ || tier.read_rate || tier.write_rate;
  }
}

void TierServers::await(TierId tier, Job job) {
  queues_[tier].await(job);
  next_wake_ = std::min(next_wake_, queues_[tier].next_ready());
}

TierTiming::Job TierServers::pop() {
  const Job job = find_next_ready().pop();
  find_next_ready();
  return job;
}

void TierServers::set_rates(TierId tier, const std::optional<Rate>& read,
                            const std::optional<Rate>& write) {
  configs_.at(tier).read_rate = read;
  configs_[tier].write_rate = write;
  queues_[tier].retime();
  find_next_ready();
}

void TierServers::abandon(TierId tier) {
  queues_.at(tier).abandon();
  find_next_ready();
}

void TierServers::update_report() {
  for (TierQueue& queue : queues_) queue.update_report();
}

TierQueue& TierServers::find_next_ready() {
  TierQueue& first = *std::ranges::min_element(queues_, {}, &TierQueue::next_ready);
  next_wake_ = first.next_ready();
  return first;
}

}  // namespace tiernet
