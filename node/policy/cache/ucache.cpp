#include <variant>

#include "node/policy/registry.hpp"
#include "node/policy/support/capacity.hpp"
#include "node/policy/support/key_queue.hpp"
#include "node/policy/support/sized_queues.hpp"

namespace tiernet {
namespace {

class UCache final : public CachePolicy {
 public:
  UCache(Context& context, const Parameters& parameters)
      : tiers_(context.tiers()),
        dram_(capacity_of(kDram)),
        ssd_(capacity_of(kSsd)),
        proven_limit_(share_of(dram_, parameters.number("proven"))),
        ghost_(share_of(ssd_, parameters.number("ghost"))) {}

  void on_hit(const Request& /*request*/, Slot slot) override {
    lists_.move(lists_.queue_of(slot) == kWritten ? kWritten : kProven, slot);
    while (lists_.overflows(kProven, proven_limit_)) evict_from(kProven);
  }

  void on_offer(const Offer& offer) override {
    const bool proven = offer.evicted_from || ghost_.take(offer.object);
    if (!offer.evicted_from && tiers_.could_hold(kDram, offer.size)) {
      admit_to_dram(offer, proven ? kProven : kUnproven);
    } else if (proven) {
      write_to_ssd(offer);
    } else {
      remember(offer.slot);
    }
  }

  void on_leave(Slot slot, TierId /*tier*/) override { lists_.erase(slot); }

 private:
  static constexpr TierId kDram = 0;
  static constexpr TierId kSsd = 1;
  // DRAM's two lists, and the SSD's.
  static constexpr std::size_t kUnproven = 0;
  static constexpr std::size_t kProven = 1;
  static constexpr std::size_t kWritten = 2;

  [[nodiscard]] Capacity capacity_of(TierId tier) const {
    return tier < tiers_.count() ? tiers_.config(tier).capacity : Capacity{};
  }

  void admit_to_dram(const Offer& offer, std::size_t list) {
    const std::uint64_t cost = dram_.cost(offer.size);
    const std::uint64_t limit = list == kProven ? proven_limit_ : dram_.amount - proven_limit_;
    while (!lists_.empty(list) && lists_.used(list) + cost > limit) evict_from(list);
    // An object larger than its list takes from the other.
    while (!tiers_.has_room(kDram, offer.size)) {
      evict_from(lists_.empty(kUnproven) ? kProven : kUnproven);
    }
    tiers_.admit(offer.slot, kDram);
    lists_.push(list, offer.slot, cost);
  }

  void evict_from(std::size_t list) {
    const Slot victim = lists_.oldest(list);
    if (list == kProven) {
      tiers_.evict(victim);
    } else {
      remember(victim);
      tiers_.drop(victim);
    }
  }

  void remember(Slot slot) { ghost_.push(tiers_[slot].key, {}, ssd_.cost(tiers_[slot].size)); }

  void write_to_ssd(const Offer& offer) {
    if (!tiers_.could_hold(kSsd, offer.size)) return;
    while (!tiers_.has_room(kSsd, offer.size)) tiers_.drop(lists_.oldest(kWritten));
    tiers_.admit(offer.slot, kSsd);
    lists_.push(kWritten, offer.slot, 0);
  }

  Tiers& tiers_;
  Capacity dram_;
  Capacity ssd_;
  std::uint64_t proven_limit_;
  SizedQueues lists_{3};
  KeyQueue<std::monostate> ghost_;
};

}  // namespace

void add_ucache_cache(Registry& registry) {
  registry.add<UCache>({
      .name = "ucache",
      .summary = "DRAM is two LRU lists. A hit, or a return from a ghost list, leads to the "
                 "second, and only its victims are written. Needs two tiers.",
      .source = "Jiang, Che, Xiong and Ma, \"uCache: A Utility-Aware Multilevel SSD Cache "
                "Management Policy\"",
      .parameters = {{.name = "proven",
                      .default_value = "0.5",
                      .help = "The second list's share of DRAM, rounded down.",
                      .max = 1},
                     {.name = "ghost",
                      .default_value = "1",
                      .help = "The first list's victims to remember, as a multiple of the SSD."}},
      .objection = needs_two_tiers,
  });
}

}  // namespace tiernet
