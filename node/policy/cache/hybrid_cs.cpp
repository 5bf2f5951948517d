#include <cmath>
#include <utility>

#include "node/policy/registry.hpp"
#include "node/policy/support/capacity.hpp"
#include "node/policy/support/cascade.hpp"
#include "node/policy/support/indexed_queues.hpp"
#include "node/policy/support/sampler.hpp"
#include "node/policy/support/slot_heaps.hpp"

namespace tiernet {
namespace {

/// Evicts the highest `weight * exp(k * age / C)`. Scores are compared as logarithms, since the
/// exponential overflows.
class HybridCsCache final : public CachePolicy {
 public:
  HybridCsCache(Context& context, const Parameters& parameters)
      : config_(context.config()),
        tiers_(context.tiers()),
        unsolicited_weight_(parameters.number("u")),
        stale_weight_(parameters.number("s")),
        last_fresh_weight_(parameters.number("f") * parameters.number("pc")),
        k_(parameters.number("k")),
        oldest_first_(parameters.text("positions") == "oldest-first"),
        sampler_(context, parameters),
        fresh_(tiers_.count()),
        heaps_(kStandings * tiers_.count()) {}

  void on_hit(const Request& request, Slot slot) override {
    Entry& entry = entries_[slot];
    entry.last_used = request.now;
    if (entry.standing != Standing::fresh) heaps_.update(slot, {entry.last_used, entry.insertion});
  }

  void on_offer(const Offer& offer) override {
    const auto tier = next_tier(tiers_, offer);
    if (!tier) return;
    while (!tiers_.has_room(*tier, offer.size)) demote(tiers_, victim(offer.now, *tier));
    tiers_.admit(offer.slot, *tier);
    append(offer.slot, offer.evicted_from ? entries_[offer.slot].last_used : offer.now);
  }

  void on_refresh(Time now, Slot slot) override {
    on_leave(slot, tiers_[slot].tier);
    append(slot, now);
  }

  void on_leave(Slot slot, TierId tier) override {
    if (entries_[slot].standing == Standing::fresh) fresh_.erase(tier, slot);
    heaps_.erase(slot);
  }

 private:
  enum class Standing : std::uint8_t { unsolicited, stale, fresh };
  static constexpr std::size_t kStandings = 3;

  struct Entry {
    Time last_used{};
    std::uint64_t insertion = 0;
    Standing standing = Standing::fresh;
  };

  static std::size_t heap(TierId tier, Standing standing) {
    return kStandings * tier + static_cast<std::size_t>(standing);
  }

  /// Data that is stale already is moved by the next expire(), before anything can tell.
  void append(Slot slot, Time last_used) {
    const StoredObject& object = tiers_[slot];
    const Standing standing = object.unsolicited ? Standing::unsolicited : Standing::fresh;
    entries_[slot] = {last_used, ++insertions_, standing};
    heaps_.insert(heap(object.tier, standing), slot,
                  {object.unsolicited ? last_used : object.fresh_until, insertions_});
    if (standing == Standing::fresh) fresh_.push(object.tier, slot);
  }

  void expire(Time now, TierId tier) {
    while (fresh_.size(tier) > 0) {
      const Slot slot = heaps_.lowest(heap(tier, Standing::fresh));
      if (tiers_[slot].fresh_until > now) return;
      on_leave(slot, tier);
      Entry& entry = entries_[slot];
      entry.standing = Standing::stale;
      heaps_.insert(heap(tier, Standing::stale), slot, {entry.last_used, entry.insertion});
    }
  }

  Slot victim(Time now, TierId tier) {
    expire(now, tier);
    const double per_second = 1000 * k_ / objects_held(config_, tiers_.config(tier));
    Slot best = kNoSlot;
    double highest = 0;
    const auto consider = [&](Slot slot, double weight) {
      const Entry& entry = entries_[slot];
      const double score = std::log(weight) + per_second * to_seconds(now - entry.last_used);
      if (best == kNoSlot || score > highest ||
          (score == highest && entry.insertion < entries_[best].insertion)) {
        best = slot;
        highest = score;
      }
    };
    // Within these two classes the weights are equal, so only the longest idle can win.
    for (const auto& [standing, weight] : {std::pair(Standing::unsolicited, unsolicited_weight_),
                                           std::pair(Standing::stale, stale_weight_)}) {
      const std::size_t idle = heap(tier, standing);
      if (!heaps_.empty(idle)) consider(heaps_.lowest(idle), weight);
    }
    weigh_fresh(tier, consider);
    return best;
  }

  template <class Consider>
  void weigh_fresh(TierId tier, Consider consider) {
    const std::size_t count = fresh_.size(tier);
    const auto weigh = [&](Slot slot, std::size_t index) {
      const auto position = static_cast<double>(oldest_first_ ? index + 1 : count - index);
      consider(slot, last_fresh_weight_ * position / static_cast<double>(count));
    };
    if (sampler_.scans(count)) {
      fresh_.for_each(tier, weigh);
    } else {
      sampler_.for_each(count, [&](std::size_t index) { weigh(fresh_.at(tier, index), index); });
    }
  }

  const RouterConfig& config_;
  Tiers& tiers_;
  double unsolicited_weight_;
  double stale_weight_;
  double last_fresh_weight_;
  double k_;
  bool oldest_first_;
  Sampler sampler_;

  BySlot<Entry> entries_;
  IndexedQueues fresh_;
  /// Fresh entries by their deadline, and the others by their last use.
  SlotHeaps<std::pair<Time, std::uint64_t>> heaps_;
  std::uint64_t insertions_ = 0;
};

}  // namespace

void add_hybrid_cs_cache(Registry& registry) {
  registry.add<HybridCsCache>({
      .name = "hybrid-cs",
      .summary = "Evicts by a weight for unsolicited, stale or fresh Data, times a term that grows "
                 "with idle time.",
      .source = "\"CacheQueue: Efficient Cache Queue Usage in a NDN\"",
      .parameters =
          {{.name = "u", .default_value = "100", .help = "The weight of unsolicited Data."},
           {.name = "s",
            .default_value = "20",
            .help = "The weight of stale Data. Keep it above `f` times `pc`."},
           {.name = "f", .default_value = "1", .help = "The weight of fresh Data."},
           {.name = "pc",
            .default_value = "10",
            .help = "Multiplies `f` at the last position of the fresh queue, and in proportion "
                    "before it."},
           {.name = "k",
            .default_value = "10",
            .help = "The idle term is exp(`k` times idle milliseconds / capacity in objects). "
                    "Scale it with the request rate: slow traffic turns the policy into LRU."},
           {.name = "positions",
            .type = Parameter::Type::choice,
            .default_value = "oldest-first",
            .help = "Which end of the fresh queue is position 1, and so the safest. The paper's "
                    "prose suggests `newest-first`, which does not beat LRU.",
            .choices = {"oldest-first", "newest-first"}},
           Sampler::scan_limit_parameter(),
           Sampler::samples_parameter()},
  });
}

}  // namespace tiernet
