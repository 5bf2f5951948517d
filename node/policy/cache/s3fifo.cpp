#include <algorithm>
#include <variant>
#include <vector>

#include "node/policy/registry.hpp"
#include "node/policy/support/capacity.hpp"
#include "node/policy/support/cascade.hpp"
#include "node/policy/support/key_queue.hpp"
#include "node/policy/support/sized_queues.hpp"

namespace tiernet {
namespace {

class S3FifoCache final : public CachePolicy {
 public:
  S3FifoCache(Context& context, const Parameters& parameters)
      : tiers_(context.tiers()),
        threshold_(parameters.integer("threshold")),
        queues_(2 * std::size_t{tiers_.count()}) {
    for (const TierConfig& tier : context.config().tiers) {
      const Capacity& capacity = tier.capacity;
      main_limits_.push_back(capacity.amount - share_of(capacity, parameters.number("small")));
      ghosts_.emplace_back(share_of(capacity, parameters.number("ghost")));
    }
  }

  void on_hit(const Request& /*request*/, Slot slot) override {
    if (hits_[slot] < kMostHits) ++hits_[slot];
  }

  void on_offer(const Offer& offer) override {
    const auto tier = next_tier(tiers_, offer);
    if (!tier) return;
    const bool returns = ghosts_[*tier].take(offer.object).has_value();
    while (!tiers_.has_room(*tier, offer.size)) {
      if (queues_.used(main(*tier)) > main_limits_[*tier] || queues_.empty(small(*tier))) {
        evict_from_main(*tier);
      } else {
        evict_from_small(*tier);
      }
    }
    tiers_.admit(offer.slot, *tier);
    queues_.push(returns ? main(*tier) : small(*tier), offer.slot, cost(*tier, offer.slot));
    hits_[offer.slot] = 0;
  }

  void on_leave(Slot slot, TierId /*tier*/) override { queues_.erase(slot); }

  static constexpr std::uint8_t kMostHits = 255;

 private:
  static constexpr std::uint8_t kMostRounds = 3;

  static std::size_t small(std::size_t tier) { return 2 * tier; }
  static std::size_t main(std::size_t tier) { return 2 * tier + 1; }

  [[nodiscard]] std::uint64_t cost(TierId tier, Slot slot) const {
    return tiers_.config(tier).capacity.cost(tiers_[slot].size);
  }

  /// Evicts nothing if all of the small queue has earned a place in the main one.
  void evict_from_small(TierId tier) {
    while (!queues_.empty(small(tier))) {
      const Slot slot = queues_.oldest(small(tier));
      if (hits_[slot] < threshold_) {
        ghosts_[tier].push(tiers_[slot].key, {}, cost(tier, slot));
        demote(tiers_, slot);
        return;
      }
      hits_[slot] = 0;
      queues_.move(main(tier), slot);
    }
  }

  void evict_from_main(TierId tier) {
    Slot slot = queues_.oldest(main(tier));
    for (; hits_[slot] > 0; slot = queues_.oldest(main(tier))) {
      hits_[slot] = static_cast<std::uint8_t>(std::min(hits_[slot], kMostRounds) - 1);
      queues_.move(main(tier), slot);
    }
    demote(tiers_, slot);
  }

  Tiers& tiers_;
  std::uint64_t threshold_;
  SizedQueues queues_;
  std::vector<std::uint64_t> main_limits_;
  std::vector<KeyQueue<std::monostate>> ghosts_;
  BySlot<std::uint8_t> hits_;
};

}  // namespace

void add_s3fifo_cache(Registry& registry) {
  registry.add<S3FifoCache>({
      .name = "s3fifo",
      .summary = "A small queue sheds unpopular objects early; a main queue keeps the others, and "
                 "those that a ghost queue remembers.",
      .source = "Yang, Zhang, Qiu, Yue and Rashmi, \"FIFO Queues are All You Need for Cache "
                "Eviction\"",
      .parameters = {{.name = "small",
                      .default_value = "0.1",
                      .help = "The small queue's share of each tier.",
                      .max = 1},
                     {.name = "ghost",
                      .default_value = "0.9",
                      .help = "What the ghost queue remembers, as a multiple of the tier."},
                     {.name = "threshold",
                      .type = Parameter::Type::integer,
                      .default_value = "2",
                      .help = "The hits that earn an object of the small queue a place in the "
                              "main one.",
                      .max = S3FifoCache::kMostHits}},
  });
}

}  // namespace tiernet
