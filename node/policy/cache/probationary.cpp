#include "node/policy/registry.hpp"
#include "node/policy/support/cascade.hpp"
#include "node/policy/support/papers.hpp"
#include "node/policy/support/slot_queues.hpp"

namespace tiernet {
namespace {

class ProbationaryCache final : public CachePolicy {
 public:
  explicit ProbationaryCache(Context& context) : tiers_(context.tiers()), lists_(tiers_.count()) {}

  void on_hit(const Request& /*request*/, Slot slot) override {
    records_[slot].was_hit = true;
    lists_.move(lists_.queue_of(slot), slot);
  }

  void on_offer(const Offer& offer) override {
    const auto tier = next_tier(tiers_, offer);
    if (!tier) return;
    while (!tiers_.has_room(*tier, offer.size)) {
      const Slot victim = lists_.oldest(*tier);
      if (records_[victim].was_hit) {
        demote(tiers_, victim);
      } else {
        tiers_.drop(victim);
      }
    }
    tiers_.admit(offer.slot, *tier);
    lists_.push(*tier, offer.slot);
    records_[offer.slot] = {};
  }

  void on_leave(Slot slot, TierId /*tier*/) override { lists_.erase(slot); }

 private:
  struct Record {
    bool was_hit = false;  ///< In its present tier.
  };

  Tiers& tiers_;
  SlotQueues lists_;
  BySlot<Record> records_;
};

}  // namespace

void add_probationary_cache(Registry& registry) {
  registry.add<ProbationaryCache>({
      .name = "probationary",
      .summary =
          "LRU in each tier. A victim moves down only if it had a hit in the tier it leaves.",
      .source = kHcmPaper,
  });
}

}  // namespace tiernet
