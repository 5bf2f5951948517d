#include "node/policy/registry.hpp"
#include "node/policy/support/ranked_tiers.hpp"
#include "node/policy/support/recent_map.hpp"

namespace tiernet {
namespace {

class LruCache final : public CachePolicy {
 public:
  LruCache(Context& context, const Parameters& parameters)
      : tiers_(context.tiers()),
        by_request_(parameters.text("recency") == "request"),
        recency_(tiers_) {}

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

  void on_offer(const Offer& offer) override { recency_.compete(offer, take_stamp(offer)); }

  void on_leave(Slot slot, TierId /*tier*/) override { recency_.forget(slot); }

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

  Tiers& tiers_;
  bool by_request_;
  Stamp clock_ = 0;
  RankedTiers<Stamp> recency_;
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
