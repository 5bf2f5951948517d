#include <utility>

#include "node/policy/registry.hpp"
#include "node/policy/support/cascade.hpp"
#include "node/policy/support/slot_heaps.hpp"
#include "node/policy/support/slot_queues.hpp"

namespace tiernet {
namespace {

/// The stale queue is in order of expiry, so a heap of deadlines stands for it and needs no timers.
class PriorityFifoCache final : public CachePolicy {
 public:
  explicit PriorityFifoCache(Context& context)
      : tiers_(context.tiers()),
        queues_(2 * std::size_t{tiers_.count()}),
        deadlines_(tiers_.count()) {}

  void on_offer(const Offer& offer) override {
    for (TierId tier = tier_below(offer); tier < tiers_.count(); ++tier) {
      if (!tiers_.could_hold(tier, offer.size)) continue;
      enqueue(offer.slot, tier);
      if (make_room(offer, tier)) {
        tiers_.admit(offer.slot, tier);
        return;
      }
      on_leave(offer.slot, tier);
    }
  }

  void on_refresh(Time /*now*/, Slot slot) override {
    on_leave(slot, tiers_[slot].tier);
    enqueue(slot, tiers_[slot].tier);
  }

  void on_leave(Slot slot, TierId tier) override {
    if (queues_.queue_of(slot) == solicited(tier)) deadlines_.erase(slot);
    queues_.erase(slot);
  }

 private:
  static std::size_t unsolicited(std::size_t tier) { return 2 * tier; }
  static std::size_t solicited(std::size_t tier) { return 2 * tier + 1; }

  void enqueue(Slot slot, TierId tier) {
    const StoredObject& object = tiers_[slot];
    queues_.push(object.unsolicited ? unsolicited(tier) : solicited(tier), slot);
    if (!object.unsolicited) deadlines_.insert(tier, slot, {object.fresh_until, ++insertions_});
  }

  /// False if the newcomer's own turn comes first.
  bool make_room(const Offer& offer, TierId tier) {
    while (!tiers_.has_room(tier, offer.size)) {
      const Slot slot = victim(offer.now, tier);
      if (slot == offer.slot) return false;
      demote(tiers_, slot);
    }
    return true;
  }

  Slot victim(Time now, TierId tier) {
    if (!queues_.empty(unsolicited(tier))) return queues_.oldest(unsolicited(tier));
    const Slot stalest = deadlines_.lowest(tier);
    return tiers_[stalest].fresh_until <= now ? stalest : queues_.oldest(solicited(tier));
  }

  Tiers& tiers_;
  SlotQueues queues_;
  SlotHeaps<std::pair<Time, std::uint64_t>> deadlines_;
  std::uint64_t insertions_ = 0;
};

}  // namespace

void add_priority_fifo_cache(Registry& registry) {
  registry.add<PriorityFifoCache>({
      .name = "priority-fifo",
      .summary = "Evicts unsolicited Data first, then stale, then fresh, each in order of arrival "
                 "in its class.",
      .source = "NFD, the NDN Forwarding Daemon",
  });
}

}  // namespace tiernet
