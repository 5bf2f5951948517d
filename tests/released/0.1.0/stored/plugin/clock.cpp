#include "node/policy/plugin.hpp"
#include "node/policy/support/cascade.hpp"
#include "node/policy/support/slot_queues.hpp"

using namespace tiernet;

/// FIFO, except that an object that has had a hit goes round again.
class Clock final : public CachePolicy {
 public:
  Clock(Context& context, const Parameters& parameters)
      : tiers_(context.tiers()),
        most_chances_(parameters.integer("chances")),
        queues_(tiers_.count()) {}

  void on_hit(const Request& /*request*/, Slot slot) override {
    if (chances_[slot] < most_chances_) ++chances_[slot];
  }

  void on_offer(const Offer& offer) override {
    const auto tier = next_tier(tiers_, offer);
    if (!tier) return;
    while (!tiers_.has_room(*tier, offer.size)) {
      const Slot oldest = queues_.oldest(*tier);
      if (chances_[oldest] == 0) {
        demote(tiers_, oldest);
      } else {
        --chances_[oldest];
        queues_.move(*tier, oldest);
      }
    }
    tiers_.admit(offer.slot, *tier);
    queues_.push(*tier, offer.slot);
    chances_[offer.slot] = 0;
  }

  void on_leave(Slot slot, TierId /*tier*/) override { queues_.erase(slot); }

 private:
  Tiers& tiers_;
  std::uint64_t most_chances_;
  SlotQueues queues_;
  BySlot<std::uint64_t> chances_;
};

TIERNET_PLUGIN(registry) {
  registry.add<Clock>({
      .name = "clock",
      .summary = "FIFO, except that an object that has had a hit goes round again.",
      .parameters = {{.name = "chances",
                      .type = Parameter::Type::integer,
                      .default_value = "1",
                      .help = "The most rounds that an object can earn."}},
  });
}
