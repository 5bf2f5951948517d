#include <compare>

#include "node/policy/registry.hpp"
#include "node/policy/support/ranked_tiers.hpp"

namespace tiernet {
namespace {

class LfuCache final : public CachePolicy {
 public:
  LfuCache(Context& context, const Parameters& parameters)
      : always_admits_(parameters.text("admission") == "always"), ranks_(context.tiers()) {}

  void on_hit(const Request& /*request*/, Slot slot) override {
    Rank rank = ranks_.rank(slot);
    ++rank.count;
    ranks_.update(slot, rank);
  }

  void on_offer(const Offer& offer) override {
    const Rank rank = offer.evicted_from ? ranks_.rank(offer.slot) : Rank{1, ++arrivals_};
    if (always_admits_) {
      ranks_.force(offer, rank);
    } else {
      ranks_.compete(offer, rank);
    }
  }

  void on_leave(Slot slot, TierId /*tier*/) override { ranks_.forget(slot); }

 private:
  struct Rank {
    std::uint64_t count;
    std::uint64_t arrival;
    auto operator<=>(const Rank&) const = default;
  };

  bool always_admits_;
  RankedTiers<Rank> ranks_;
  std::uint64_t arrivals_ = 0;
};

}  // namespace

void add_lfu_cache(Registry& registry) {
  registry.add<LfuCache>({
      .name = "lfu",
      .summary = "Evicts the object with the fewest hits since it was cached; ties go to the "
                 "earliest cached.",
      .parameters = {{.name = "admission",
                      .type = Parameter::Type::choice,
                      .default_value = "compete",
                      .help = "`compete`: the newcomer can be the victim itself. `always`: each "
                              "tier makes room first, so every victim is written to the next.",
                      .choices = {"compete", "always"}}},
  });
}

}  // namespace tiernet
