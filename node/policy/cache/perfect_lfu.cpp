#include <compare>

#include "node/policy/registry.hpp"
#include "node/policy/support/ranked_tiers.hpp"
#include "node/policy/support/recent_map.hpp"

namespace tiernet {
namespace {

class PerfectLfuCache final : public CachePolicy {
 public:
  PerfectLfuCache(Context& context, const Parameters& parameters)
      : tiers_(context.tiers()), ranks_(tiers_), history_(parameters.integer("history")) {}

  void on_request(Request& request) override {
    if (tiers_.count() == 0) return;
    const auto slot = tiers_.find(request.object);
    Rank& rank = rank_of(request.object);
    // The history may have forgotten an object that is still cached.
    if (slot) rank = ranks_.rank(*slot);
    ++rank.count;
    if (slot) ranks_.update(*slot, rank);
  }

  void on_offer(const Offer& offer) override {
    ranks_.compete(offer, offer.evicted_from ? ranks_.rank(offer.slot) : rank_of(offer.object));
  }

  void on_leave(Slot slot, TierId /*tier*/) override { ranks_.forget(slot); }

 private:
  struct Rank {
    std::uint64_t count = 0;
    std::uint64_t first_seen = 0;
    auto operator<=>(const Rank&) const = default;
  };

  Rank& rank_of(ObjectKey object) {
    Rank& rank = history_[object];
    if (rank.first_seen == 0) rank.first_seen = ++objects_seen_;
    return rank;
  }

  Tiers& tiers_;
  RankedTiers<Rank> ranks_;
  RecentMap<Rank> history_;
  std::uint64_t objects_seen_ = 0;
};

}  // namespace

void add_perfect_lfu_cache(Registry& registry) {
  registry.add<PerfectLfuCache>({
      .name = "perfect-lfu",
      .summary = "Keeps the objects with the most requests, counted while they are not cached too.",
      .parameters = {{.name = "history",
                      .type = Parameter::Type::integer,
                      .default_value = "1000000",
                      .help = "Counts are kept for at least this many recently requested objects.",
                      .min = 1}},
  });
}

}  // namespace tiernet
