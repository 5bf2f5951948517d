#include "node/policy/registry.hpp"
#include "node/policy/support/cascade.hpp"
#include "node/policy/support/slot_queues.hpp"

namespace tiernet {
namespace {

class FifoCache final : public CachePolicy {
 public:
  explicit FifoCache(Context& context) : tiers_(context.tiers()), queues_(tiers_.count()) {}

  void on_offer(const Offer& offer) override {
    const auto tier = next_tier(tiers_, offer);
    if (!tier) return;
    while (!tiers_.has_room(*tier, offer.size)) demote(tiers_, queues_.oldest(*tier));
    tiers_.admit(offer.slot, *tier);
    queues_.push(*tier, offer.slot);
  }

  void on_leave(Slot slot, TierId /*tier*/) override { queues_.erase(slot); }

 private:
  Tiers& tiers_;
  SlotQueues queues_;
};

}  // namespace

void add_fifo_cache(Registry& registry) {
  registry.add<FifoCache>(
      {.name = "fifo", .summary = "Evicts the earliest admitted. The tiers form one queue."});
}

}  // namespace tiernet
