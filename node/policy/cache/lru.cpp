#include "node/policy/registry.hpp"
#include "node/policy/support/ranked_tiers.hpp"
#include "node/policy/support/recent_map.hpp"
#include "node/policy/support/stamp_queues.hpp"

namespace tiernet {
namespace {

class LruCache final : public CachePolicy {
 public:
  LruCache(Context& context, const Parameters& parameters)
      : tiers_(context.tiers()),
        by_request_(parameters.text("recency") == "request"),
        recency_(tiers_) {}

  void on_request(Request& request) override {
    ++clock_;
    if (Awaited* awaited = awaited_.find(request.object)) awaited->latest = clock_;
  }

  [[gnu::flatten]] void on_hit(const Request& /*request*/, Slot slot) override {
    recency_.update(slot, clock_);
  }

  [[gnu::flatten]] void on_forward(Request& request, FaceId /*next_hop*/) override {
    if (!by_request_ || tiers_.count() == 0) return;
    Awaited& awaited = awaited_[request.object];
    awaited.latest = clock_;
    ++awaited.answers;
  }

  void on_data(Response& response) override {
    if (!response.keep) count_answer(response.object);
  }

  void on_refresh(Time /*now*/, Slot slot) override {
    if (!by_request_) recency_.update(slot, ++clock_);
  }

  [[gnu::flatten]] void on_offer(const Offer& offer) override {
    recency_.compete(offer, take_stamp(offer));
  }

  void on_leave(Slot slot, TierId tier) override {
    if (tiers_.config(tier).read_rate) departed_[tiers_[slot].key] = recency_.rank(slot);
    recency_.forget(slot);
  }

  void prefetch(Slot slot) const override { recency_.prefetch(slot); }

 private:
  using Stamp = StampQueues::Stamp;
  static constexpr std::size_t kMostAwaited = 1 << 14;
  static constexpr std::size_t kMostDeparted = 1 << 10;

  struct Awaited {
    Stamp latest = 0;
    std::uint32_t answers = 0;
  };

  void count_answer(ObjectKey object) {
    Awaited* awaited = awaited_.find(object);
    if (awaited != nullptr && --awaited->answers == 0) awaited_.erase(object);
  }

  Stamp take_stamp(const Offer& offer) {
    if (!by_request_) return ++clock_;
    if (const Awaited* awaited = awaited_.find(offer.object)) {
      const Stamp latest = awaited->latest;
      if (offer.from != kLocalFace) count_answer(offer.object);
      return latest;
    }
    if (offer.evicted_from) return recency_.rank(offer.slot);
    if (const Stamp* before = departed_.find(offer.object)) return *before;
    return ++clock_;
  }

  Tiers& tiers_;
  bool by_request_;
  Stamp clock_ = 0;
  RankedTiers<Stamp, StampQueues> recency_;
  /// The objects that have been asked for upstream.
  RecentMap<Awaited> awaited_{kMostAwaited};
  /// Those that may come back from a hit that was still waiting for their tier.
  RecentMap<Stamp> departed_{kMostDeparted};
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
