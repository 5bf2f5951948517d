#include <algorithm>
#include <cmath>
#include <optional>
#include <vector>

#include "node/policy/adaptive/demand.hpp"
#include "node/policy/adaptive/scout.hpp"
#include "node/policy/adaptive/write_price.hpp"
#include "node/policy/registry.hpp"
#include "node/policy/support/cascade.hpp"
#include "node/policy/support/slot_bags.hpp"

namespace tiernet::adaptive {
namespace {

double places_in(const RouterConfig& config) {
  double places = 0;
  for (const TierConfig& tier : config.tiers) {
    const bool in_bytes = tier.capacity.unit == Unit::bytes;
    places +=
        static_cast<double>(tier.capacity.amount) / (in_bytes ? config.catalog->mean_size : 1);
  }
  return places;
}

/// Holds the objects that save the most delay for their space, counting what a miss would cost
/// given the copies nearby, and what a write costs the tier's other users.
class AdaptiveCache final : public CachePolicy {
 public:
  explicit AdaptiveCache(Context& context)
      : context_(context),
        tiers_(context.tiers()),
        scout_(context.shared<Scout>()),
        random_(context.random("cache")),
        demand_(places_in(context.config())),
        residents_(tiers_.count()),
        shelves_(tiers_.count()) {
    for (TierId tier = 0; tier < tiers_.count(); ++tier) {
      if (const auto& rate = tiers_.config(tier).write_budget) {
        shelves_[tier].price.emplace(*rate, context.config().catalog->mean_size,
                                     tiers_.config(tier).capacity.amount);
      }
    }
    context.on_reroute([this] { announce_all(); });
  }

  void on_request(Request& request) override {
    if (tiers_.count() == 0) return;
    const auto route = context_.next_hops(request.object);
    if (route.empty() || route.front() != kLocalFace) demand_.record(request.object);
  }

  void on_hit(const Request& request, Slot slot) override {
    scout_.use_tier(tiers_[slot].tier, scout_.weight(request.size));
  }

  void on_offer(const Offer& offer) override {
    const Worth worth = worth_of(offer.object, offer.size);
    TierId best = kNoTier;
    Bid highest;
    for (TierId tier = tier_below(offer); tier < tiers_.count(); ++tier) {
      const Bid bid = bid_for(tier, worth, offer.size);
      if (bid.gain <= highest.gain) continue;
      best = tier;
      highest = bid;
    }
    if (best != kNoTier) admit(offer, best, highest);
  }

  void on_leave(Slot slot, TierId tier) override {
    residents_.erase(tier, slot);
    scout_.announce(tier, tiers_[slot].key, false);
    if (shelves_[tier].weakest == slot) shelves_[tier].weakest = kNoSlot;
  }

 private:
  static constexpr int kSamples = 16;

  struct Worth {
    Demand::Outlook outlook;
    double miss_cost;
    double weight;
  };
  struct Bid {
    double gain = 0;  ///< The delay that an admission should save, all told.
    bool first_fill = false;
  };
  struct Shelf {
    std::optional<WritePrice> price;
    std::vector<Slot> victims;  ///< Those that bid_for() last counted.
    Slot weakest = kNoSlot;
  };

  void announce_all() {
    for (TierId tier = 0; tier < tiers_.count(); ++tier) {
      for (const Slot slot : residents_.contents(tier))
        scout_.announce(tier, tiers_[slot].key, true);
    }
  }

  [[nodiscard]] Worth worth_of(ObjectKey object, std::uint64_t size) const {
    return {demand_.outlook(object), scout_.miss_cost(object, size), scout_.weight(size)};
  }
  [[nodiscard]] Worth worth_of(Slot slot) const {
    return worth_of(tiers_[slot].key, tiers_[slot].size);
  }
  /// The delay that a hit in this tier saves.
  [[nodiscard]] double saving(const Worth& worth, TierId tier) const {
    return std::max(worth.miss_cost - scout_.usual_tier_price(tier) * worth.weight, 0.0);
  }
  [[nodiscard]] double space(TierId tier, std::uint64_t size) const {
    return static_cast<double>(tiers_.config(tier).capacity.cost(size));
  }
  [[nodiscard]] double density(Slot slot, TierId tier) const {
    const Worth worth = worth_of(slot);
    return worth.outlook.chance * saving(worth, tier) / space(tier, tiers_[slot].size);
  }

  /// The least valuable of a sample and of the last one found, with its density.
  std::pair<Slot, double> weakest(TierId tier) {
    Slot& lowest = shelves_[tier].weakest;
    double least = lowest == kNoSlot ? HUGE_VAL : density(lowest, tier);
    for (int samples = lowest == kNoSlot ? kSamples : 1; samples > 0; --samples) {
      const Slot slot = residents_.draw(tier, random_);
      const double value = density(slot, tier);
      if (lowest != kNoSlot && value >= least) continue;
      least = value;
      lowest = slot;
    }
    return {lowest, least};
  }

  /// The delay that the tier's other users suffer from a write, and from the read of its victim.
  [[nodiscard]] double write_cost(TierId tier, std::uint64_t size) const {
    const TierConfig& config = tiers_.config(tier);
    const bool reads = config.read_on_evict && config.read_rate && !tiers_.has_room(tier, size);
    const int jobs = (config.write_rate ? 1 : 0) + (reads ? 1 : 0);
    return jobs == 0 ? 0 : jobs * scout_.weight(size) * scout_.tier_price(tier);
  }

  Bid bid_for(TierId tier, const Worth& worth, std::uint64_t size) {
    Shelf& shelf = shelves_[tier];
    shelf.victims.clear();
    const double gain = worth.outlook.requests * saving(worth, tier) - write_cost(tier, size);
    if (gain <= 0 || !tiers_.could_hold(tier, size)) return {};
    if (shelf.price && tiers_.has_room(tier, size) &&
        shelf.price->fills(tiers_.config(tier).capacity.cost(size), gain)) {
      return {gain, true};
    }
    const double toll = shelf.price ? shelf.price->toll(context_.now(), size) : 0;
    return {less_victims(tier, size, gain - toll, worth.outlook.requests / worth.outlook.chance)};
  }

  /// What is left of `gain` once room is made, if the victims are missed for `horizon` requests.
  double less_victims(TierId tier, std::uint64_t size, double gain, double horizon) {
    Shelf& shelf = shelves_[tier];
    const Capacity& capacity = tiers_.config(tier).capacity;
    for (std::uint64_t needed = tiers_.used(tier) + capacity.cost(size);
         gain > 0 && needed > capacity.amount;) {
      const auto [victim, density] = weakest(tier);
      const std::uint64_t freed = capacity.cost(tiers_[victim].size);
      gain -= horizon * density * static_cast<double>(freed);
      if (gain <= 0) break;
      needed -= freed;
      shelf.victims.push_back(victim);
      shelf.weakest = kNoSlot;
      residents_.erase(tier, victim);  // For now, so that it is not drawn twice.
    }
    for (const Slot victim : shelf.victims) residents_.insert(tier, victim);
    if (!shelf.victims.empty()) shelf.weakest = shelf.victims.front();
    return gain;
  }

  void admit(const Offer& offer, TierId tier, const Bid& bid) {
    Shelf& shelf = shelves_[tier];
    const TierConfig& config = tiers_.config(tier);
    for (const Slot victim : shelf.victims) {
      if (config.read_on_evict) scout_.use_tier(tier, scout_.weight(tiers_[victim].size));
      demote(tiers_, victim);
    }
    tiers_.admit(offer.slot, tier);
    residents_.insert(tier, offer.slot);
    scout_.announce(tier, offer.object, true);
    if (config.write_rate) scout_.use_tier(tier, scout_.weight(offer.size));
    if (!shelf.price) return;
    shelf.price->note_admission(config.capacity.cost(offer.size));
    if (!bid.first_fill) shelf.price->spend(offer.now, offer.size, bid.gain);
  }

  Context& context_;
  Tiers& tiers_;
  Scout& scout_;
  Random random_;
  Demand demand_;
  SlotBags residents_;
  std::vector<Shelf> shelves_;
};

class AdaptiveForwarding final : public ForwardingPolicy {
 public:
  AdaptiveForwarding(Context& context, const Parameters& parameters)
      : scout_(context.shared<Scout>()) {
    if (parameters.flag("detours")) scout_.allow_detours();
  }

  FaceId choose(Request& request, std::span<const FaceId> allowed) override {
    const auto way = scout_.best_way(request, allowed);
    return way ? way->face : allowed.front();
  }

  std::optional<FaceId> choose_off_route(Request& request) override {
    const auto way = scout_.best_way(request, {});
    return way ? std::optional(way->face) : std::nullopt;
  }

 private:
  Scout& scout_;
};

}  // namespace
}  // namespace tiernet::adaptive

namespace tiernet {

void add_adaptive_cache(Registry& registry) {
  registry.add<adaptive::AdaptiveCache>({
      .name = "adaptive",
      .summary = "Holds what saves the most delay, given present queues and the copies nearby. "
                 "Keeps to a tier's `write_budget`.",
      .forwarding = "adaptive",
  });
}

void add_adaptive_forwarding(Registry& registry) {
  registry.add<adaptive::AdaptiveForwarding>({
      .name = "adaptive",
      .summary = "The cheapest way now, to the origin or to a copy nearby.",
      .parameters = {{.name = "detours",
                      .type = Parameter::Type::flag,
                      .default_value = "true",
                      .help = "Whether a request may leave the shortest paths to reach a copy."}},
  });
}

}  // namespace tiernet
