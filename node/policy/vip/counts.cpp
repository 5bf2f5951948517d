#include "node/policy/vip/counts.hpp"

#include <algorithm>
#include <utility>

#include "node/policy/vip/assignment.hpp"

namespace tiernet::vip {

Counts::Counts(const RouterConfig& config, Duration slot, double omega)
    : config_(config), omega_(omega) {
  const CatalogConfig& catalog = *config.catalog;
  equal_sizes_ =
      std::ranges::adjacent_find(catalog.sizes, std::not_equal_to{}) == catalog.sizes.end();
  const auto per_slot = [&](const Rate& rate) {
    return rate.objects_per_second(catalog.mean_size) * to_seconds(slot);
  };
  for (const LinkConfig& link : config.links) link_rates_.push_back(per_slot(link.assumed_rate()));
  for (const TierConfig& tier : config.tiers) {
    tier_rates_.push_back(per_slot(tier.assumed_read_rate()));
    const std::uint64_t unit = equal_sizes_ ? tier.capacity.cost(size_of(catalog_key(0, 0))) : 1;
    capacities_.push_back(tier.capacity.amount / unit);
  }
}

std::uint64_t Counts::size_of(ObjectKey object) const {
  const CatalogConfig& catalog = *config_.catalog;
  if (in_catalog(object) && object_of(object) < catalog.objects) {
    return catalog.size_of(object_of(object));
  }
  return std::max<std::uint64_t>(static_cast<std::uint64_t>(catalog.mean_size), 1);
}

std::vector<Count> Counts::snapshot() const {
  std::vector<Count> counts;
  counts.reserve(entries_.size());
  for (const Entry& entry : entries_) {
    if (entry.vips > 0) counts.push_back({entry.object, entry.vips});
  }
  return counts;
}

double Counts::backlog() const {
  double total = 0;
  for (const Entry& entry : entries_) total += entry.vips;
  return total;
}

std::vector<TierId> Counts::assign() const {
  if (omega_ == 0 && equal_sizes_) {
    std::vector<double> counts(entries_.size());
    std::ranges::transform(entries_, counts.begin(), &Entry::vips);
    return assign_by_count(counts, tier_rates_, capacities_);
  }
  Benefits benefits{.tiers = tier_rates_.size()};
  std::vector<std::uint64_t> space;
  benefits.values.reserve(entries_.size() * benefits.tiers);
  for (const Entry& entry : entries_) {
    for (std::size_t tier = 0; tier < benefits.tiers; ++tier) {
      const TierConfig& costs = config_.tiers[tier];
      const double inertia = entry.tier == tier ? costs.evict_cost : -costs.admit_cost;
      benefits.values.push_back(tier_rates_[tier] * entry.vips + omega_ * inertia);
      if (!equal_sizes_) space.push_back(costs.capacity.cost(size_of(entry.object)));
    }
  }
  return equal_sizes_ ? assign_exactly(benefits, capacities_)
                      : assign_greedily(benefits, space, capacities_);
}

double Counts::cache() {
  if (tier_rates_.empty()) return 0;
  const std::vector<TierId> tiers = assign();
  double penalty = 0;
  for (std::size_t i = 0; i < entries_.size(); ++i) {
    const TierId before = std::exchange(entries_[i].tier, tiers[i]);
    if (before == tiers[i]) continue;
    if (before != kNoTier) penalty += config_.tiers[before].evict_cost;
    if (tiers[i] != kNoTier) penalty += config_.tiers[tiers[i]].admit_cost;
  }
  return penalty;
}

std::vector<Transfer> Counts::forward(std::span<const std::vector<Count>> neighbours,
                                      const NextHops& next_hops) {
  struct Choice {
    FaceId face = 0;
    std::span<const Count> unread;
    double difference = 0;
    Entry* entry = nullptr;
  };
  std::vector<Choice> choices;
  choices.reserve(neighbours.size());
  for (FaceId face = 0; face < neighbours.size(); ++face)
    choices.push_back({face, neighbours[face]});

  for (Entry& entry : entries_) {
    if (entry.vips <= 0) continue;
    for (const FaceId face : next_hops(entry.object)) {
      if (face == kLocalFace || entry.vips <= choices[face].difference) continue;
      Choice& choice = choices[face];
      auto& unread = choice.unread;
      while (!unread.empty() && unread.front().object < entry.object) unread = unread.subspan(1);
      const bool listed = !unread.empty() && unread.front().object == entry.object;
      const double difference = entry.vips - (listed ? unread.front().vips : 0);
      if (difference <= choice.difference) continue;
      choice.difference = difference;
      choice.entry = &entry;
    }
  }

  // Where several links chose one object, the largest difference is served first.
  std::ranges::stable_sort(choices, std::greater{}, &Choice::difference);
  std::vector<Transfer> transfers;
  for (const Choice& choice : choices) {
    if (choice.entry == nullptr || choice.entry->vips <= 0) continue;
    const double sent = std::min(choice.entry->vips, link_rates_[choice.face]);
    choice.entry->vips -= sent;
    transfers.push_back({choice.face, {choice.entry->object, sent}});
  }
  return transfers;
}

void Counts::update(std::span<const Count> inflow) {
  spare_.clear();
  auto arriving = inflow.begin();
  for (Entry entry : entries_) {
    for (; arriving != inflow.end() && arriving->object < entry.object; ++arriving) {
      spare_.push_back({arriving->object, arriving->vips});
    }
    if (arriving != inflow.end() && arriving->object == entry.object) {
      entry.vips += (arriving++)->vips;
    }
    if (entry.tier != kNoTier) entry.vips = std::max(0.0, entry.vips - tier_rates_[entry.tier]);
    if (entry.vips > 0 || entry.tier != kNoTier) spare_.push_back(entry);
  }
  for (; arriving != inflow.end(); ++arriving) spare_.push_back({arriving->object, arriving->vips});
  entries_.swap(spare_);
}

}  // namespace tiernet::vip
