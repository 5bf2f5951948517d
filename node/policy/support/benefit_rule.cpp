#include "node/policy/support/benefit_rule.hpp"

#include <cmath>

namespace tiernet {

Parameter BenefitRule::omega_parameter() {
  return {.name = "omega",
          .default_value = "0",
          .help = "The weight of the tiers' admission and eviction costs against delay."};
}

BenefitRule::BenefitRule(Context& context, double omega)
    : tiers_(context.tiers()), omega_(omega), scores_(tiers_.count()) {
  const RouterConfig& config = context.config();
  for (const TierConfig& tier : config.tiers) {
    read_rates_.push_back(tier.assumed_read_rate().objects_per_second(config.catalog->mean_size));
  }
}

double BenefitRule::benefit(TierId tier, std::uint64_t size, double score, double scale) {
  if (!tiers_.could_hold(tier, size)) return 0;
  const TierConfig& config = tiers_.config(tier);
  double gain = score;
  double cost = config.admit_cost;
  if (!tiers_.has_room(tier, size)) {
    std::uint64_t needed = tiers_.used(tier) + config.capacity.cost(size);
    scores_.ascend(tier, [&](Slot victim) {
      gain -= scores_.rank(victim).density * space(tier, tiers_[victim].size);
      cost += config.evict_cost;
      needed -= config.capacity.cost(tiers_[victim].size);
      return gain > 0 && needed > config.capacity.amount;
    });
  }
  // Equal scores must not displace each other over a rounding error.
  if (gain <= 1e-9 * score) return 0;
  return read_rates_[tier] * gain * scale - omega_ * cost;
}

void BenefitRule::place(const Offer& offer, double score, double scale) {
  TierId best = kNoTier;
  double highest = 0;
  for (TierId tier = 0; tier < tiers_.count(); ++tier) {
    const double value = benefit(tier, offer.size, score, scale);
    if (value <= highest) continue;
    highest = value;
    best = tier;
  }
  if (best == kNoTier) return;
  while (!tiers_.has_room(best, offer.size)) tiers_.evict(scores_.lowest(best));
  tiers_.admit(offer.slot, best);
  scores_.insert(best, offer.slot, {score / space(best, offer.size), ++admissions_});
}

void BenefitRule::rescore(Slot slot, double score) {
  const StoredObject& object = tiers_[slot];
  scores_.update(slot, {score / space(object.tier, object.size), scores_.rank(slot).admission});
}

}  // namespace tiernet
