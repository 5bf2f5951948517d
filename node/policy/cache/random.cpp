#include "node/policy/registry.hpp"
#include "node/policy/support/slot_bags.hpp"

namespace tiernet {
namespace {

class RandomCache final : public CachePolicy {
 public:
  explicit RandomCache(Context& context)
      : tiers_(context.tiers()), random_(context.random("cache")), residents_(tiers_.count()) {}

  void on_offer(const Offer& offer) override {
    absl::InlinedVector<TierId, 8> large_enough;
    for (TierId tier = 0; tier < tiers_.count(); ++tier) {
      if (tiers_.could_hold(tier, offer.size)) large_enough.push_back(tier);
    }
    if (large_enough.empty()) return;
    const TierId tier = large_enough[random_.below(large_enough.size())];
    while (!tiers_.has_room(tier, offer.size)) tiers_.drop(residents_.draw(tier, random_));
    tiers_.admit(offer.slot, tier);
    residents_.insert(tier, offer.slot);
  }

  void on_leave(Slot slot, TierId tier) override { residents_.erase(tier, slot); }

 private:
  Tiers& tiers_;
  Random random_;
  SlotBags residents_;
};

}  // namespace

void add_random_cache(Registry& registry) {
  registry.add<RandomCache>(
      {.name = "random", .summary = "Admits to a random tier, and drops a random object from it."});
}

}  // namespace tiernet
