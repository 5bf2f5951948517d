#include <vector>

#include "node/policy/registry.hpp"
#include "node/policy/support/cascade.hpp"
#include "node/policy/support/slot_queues.hpp"

namespace tiernet {
namespace {

class SieveCache final : public CachePolicy {
 public:
  explicit SieveCache(Context& context)
      : tiers_(context.tiers()), queues_(tiers_.count()), hands_(tiers_.count(), kNoSlot) {}

  void on_hit(const Request& /*request*/, Slot slot) override { marks_[slot].visited = true; }

  void on_offer(const Offer& offer) override {
    const auto tier = next_tier(tiers_, offer);
    if (!tier) return;
    while (!tiers_.has_room(*tier, offer.size)) demote(tiers_, advance_hand(*tier));
    tiers_.admit(offer.slot, *tier);
    queues_.push(*tier, offer.slot);
    marks_[offer.slot] = {};
  }

  void on_leave(Slot slot, TierId tier) override {
    if (hands_[tier] == slot) hands_[tier] = queues_.newer_than(slot);
    queues_.erase(slot);
  }

 private:
  struct Mark {
    bool visited = false;
  };

  /// Stops at the first object that has had no hit since the hand last passed it.
  Slot advance_hand(TierId tier) {
    for (Slot& hand = hands_[tier];; hand = queues_.newer_than(hand)) {
      if (hand == kNoSlot) hand = queues_.oldest(tier);
      if (!std::exchange(marks_[hand].visited, false)) return hand;
    }
  }

  Tiers& tiers_;
  SlotQueues queues_;
  std::vector<Slot> hands_;
  BySlot<Mark> marks_;
};

}  // namespace

void add_sieve_cache(Registry& registry) {
  registry.add<SieveCache>({
      .name = "sieve",
      .summary = "A hand moves from old objects to new, and evicts the first that has had no hit "
                 "since it last passed.",
      .source = "Zhang, Yang, Yue, Vigfusson and Rashmi, \"SIEVE is Simpler than LRU\"",
  });
}

}  // namespace tiernet
