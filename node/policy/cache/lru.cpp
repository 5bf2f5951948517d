#include "node/policy/registry.hpp"
#include "node/policy/support/cascade.hpp"
#include "node/policy/support/recent_map.hpp"
#include "node/policy/support/slot_heaps.hpp"

namespace tiernet {
namespace {

class LruCache final : public CachePolicy {
 public:
  LruCache(Context& context, const Parameters& parameters)
      : tiers_(context.tiers()),
        by_request_(parameters.text("recency") == "request"),
        recency_(tiers_.count()) {}

  void on_request(Request& request) override {
    if (by_request_ && tiers_.count() > 0) awaited_[request.object] = ++clock_;
  }

  void on_hit(const Request& request, Slot slot) override {
    awaited_.erase(request.object);
    recency_.update(slot, ++clock_);
  }

  void on_refresh(Time /*now*/, Slot slot) override {
    if (!by_request_) recency_.update(slot, ++clock_);
  }

  void on_offer(const Offer& offer) override {
    const Stamp stamp = take_stamp(offer);
    for (TierId tier = tier_below(offer); tier < tiers_.count(); ++tier) {
      if (!can_make_room(tier, offer.size, stamp)) continue;
      while (!tiers_.has_room(tier, offer.size)) demote(tiers_, recency_.lowest(tier));
      tiers_.admit(offer.slot, tier);
      recency_.insert(tier, offer.slot, stamp);
      return;
    }
  }

  void on_leave(Slot slot, TierId /*tier*/) override { recency_.erase(slot); }

 private:
  using Stamp = std::uint64_t;
  static constexpr std::size_t kMostAwaited = 1 << 14;

  Stamp take_stamp(const Offer& offer) {
    if (const Stamp* requested = awaited_.find(offer.object)) {
      const Stamp stamp = *requested;
      awaited_.erase(offer.object);
      return stamp;
    }
    return by_request_ && offer.evicted_from ? recency_.rank(offer.slot) : ++clock_;
  }

  /// Whether objects less recent than `stamp` hold enough of the tier.
  bool can_make_room(TierId tier, std::uint64_t size, Stamp stamp) {
    if (tiers_.has_room(tier, size)) return true;
    if (!tiers_.could_hold(tier, size)) return false;
    const Capacity& capacity = tiers_.config(tier).capacity;
    std::uint64_t needed = tiers_.used(tier) + capacity.cost(size);
    recency_.ascend(tier, [&](Slot victim) {
      if (recency_.rank(victim) > stamp) return false;
      needed -= capacity.cost(tiers_[victim].size);
      return needed > capacity.amount;
    });
    return needed <= capacity.amount;
  }

  Tiers& tiers_;
  bool by_request_;
  Stamp clock_ = 0;
  SlotHeaps<Stamp> recency_;
  /// The latest request for each object that is not in a tier.
  RecentMap<Stamp> awaited_{kMostAwaited};
};

}  // namespace

void add_lru_cache(Registry& registry) {
  registry.add<LruCache>({
      .name = "lru",
      .summary = "Evicts the least recently used. Victims move down a tier; hits do not move.",
      .parameters = {{.name = "recency",
                      .type = Parameter::Type::choice,
                      .default_value = "request",
                      .help = "`request`: an object is as recent as its latest Interest, and "
                              "displaces only older ones. `insertion`: entering a tier counts as "
                              "a use, so every victim is written to the next.",
                      .choices = {"request", "insertion"}}},
  });
}

}  // namespace tiernet
