// S3-FIFO, in libCacheSim's two forms. `original` is the paper's, which it calls S3FIFOv0.
// `revised` fills the main queue directly until the first eviction, and refuses an object that
// would fill the small queue.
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
        revised_(parameters.text("variant") == "revised"),
        has_evicted_(tiers_.count()),
        queues_(2 * std::size_t{tiers_.count()}) {
    for (const TierConfig& tier : context.config().tiers) {
      const Capacity& capacity = tier.capacity;
      small_limits_.push_back(share_of(capacity, parameters.number("small")));
      ghosts_.emplace_back(share_of(capacity, parameters.number("ghost")));
    }
  }

  void on_hit(const Request& /*request*/, Slot slot) override {
    if (hits_[slot] < kMostHits) ++hits_[slot];
  }

  void on_offer(const Offer& offer) override {
    for (TierId tier = tier_below(offer); tier < tiers_.count(); ++tier) {
      if (accepts(tier, offer.size)) return admit(offer, tier);
    }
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

  /// Where capacity counts objects, none is larger than another, so none is refused for its size.
  [[nodiscard]] bool accepts(TierId tier, std::uint64_t size) const {
    const bool by_size = revised_ && tiers_.config(tier).capacity.unit == Unit::bytes;
    return tiers_.could_hold(tier, size) && (!by_size || size < small_limits_[tier]);
  }

  void admit(const Offer& offer, TierId tier) {
    const bool returns = ghosts_[tier].take(offer.object).has_value();
    const std::uint64_t main_limit = tiers_.config(tier).capacity.amount - small_limits_[tier];
    while (!tiers_.has_room(tier, offer.size)) {
      has_evicted_[tier] = true;
      if (queues_.used(main(tier)) > main_limit || queues_.empty(small(tier))) {
        evict_from_main(tier);
      } else {
        evict_from_small(tier);
      }
    }
    const bool fills_main =
        revised_ && !has_evicted_[tier] && queues_.used(small(tier)) >= small_limits_[tier];
    tiers_.admit(offer.slot, tier);
    queues_.push(returns || fills_main ? main(tier) : small(tier), offer.slot,
                 cost(tier, offer.slot));
    hits_[offer.slot] = 0;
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
  bool revised_;
  std::vector<bool> has_evicted_;
  SizedQueues queues_;
  std::vector<std::uint64_t> small_limits_;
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
                      .max = S3FifoCache::kMostHits},
                     {.name = "variant",
                      .type = Parameter::Type::choice,
                      .default_value = "original",
                      .help =
                          "`revised` is libCacheSim's present rule: until the first eviction, what "
                          "the small queue has no room for goes to the main one; and a tier "
                          "measured in bytes refuses an object as large as its small queue.",
                      .choices = {"original", "revised"},
                      .default_from_version_2 = "revised"}},
  });
}

}  // namespace tiernet
