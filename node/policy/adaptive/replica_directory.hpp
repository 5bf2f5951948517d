#pragma once

#include <algorithm>
#include <bit>
#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include <absl/container/flat_hash_map.h>

#include "node/policy/adaptive/meter.hpp"
#include "node/policy/context.hpp"

namespace tiernet::adaptive {

/// What a node has been told of the network: what it costs to reach each origin and each tier
/// nearby, and what those tiers hold. It is a distance-vector table, and sends nothing itself.
class ReplicaDirectory {
 public:
  /// An origin, by its number, or a tier of some node, by a hash with kTierBit set.
  using Place = std::uint64_t;
  static constexpr Place kTierBit = Place{1} << 63;

  struct Quote {
    Place place = 0;
    Cost cost;
    std::uint64_t hops = 0;
  };
  struct News {
    /// `requested` is of the tier's node, and changes nothing here.
    enum class Event : std::uint64_t { evicted, admitted, requested };
    Place place = 0;
    ObjectKey object = 0;
    Event event = Event::evicted;
  };
  struct Way {
    FaceId face = 0;
    double cost = 0;
  };

  explicit ReplicaDirectory(Context& context);

  [[nodiscard]] Place own_tier(TierId tier) const { return (identity_ + tier) | kTierBit; }

  /// Whether it is new.
  bool learn_link(FaceId face, Cost cost) { return std::exchange(links_[face], cost) != cost; }
  /// How long an Interest would wait to leave by `face`.
  void learn_wait(FaceId face, float seconds) { waits_[face] = seconds; }
  /// What a request through `face` can expect to lose to time-outs and refusals.
  void learn_risk(FaceId face, float seconds) { risks_[face] = seconds; }
  void learn(FaceId face, const Quote& quote);
  enum class Verdict : std::uint8_t { ignored, learnt, to_pass_on };
  Verdict learn(FaceId face, const News& news);
  /// Forgets that any tier behind `face` holds the object.
  void doubt(FaceId face, ObjectKey object);

  /// Forgets all that neighbours have said, and all that they were told.
  void forget();

  /// Works out the best ways anew, and appends those that have changed enough to tell.
  void revise(std::vector<Quote>& changes);

  /// The cheapest way to the object now, over the faces that `usable` accepts.
  template <class Usable>
  std::optional<Way> best_way(ObjectKey object, double weight, std::span<const FaceId> route,
                              bool detours, Usable usable) const {
    std::optional<Way> best;
    const auto consider = [&](const Way& way) {
      if ((!best || way.cost < best->cost) && usable(way.face)) best = way;
    };
    for (const FaceId face : route) consider({face, via(face, object).at(weight)});
    for (std::uint64_t rest = holders_of(object); rest != 0; rest &= rest - 1) {
      const Destination& tier = tiers_[std::countr_zero(rest)];
      const bool off_route = std::ranges::find(route, tier.face) == route.end();
      if (detours || !off_route) consider({tier.face, via(tier.face, tier).at(weight)});
    }
    return best;
  }

  /// Whether the neighbour has a tier of its own.
  [[nodiscard]] bool caches(FaceId face) const {
    return std::ranges::any_of(tiers_,
                               [face](const auto& tier) { return tier.offers[face].hops == 1; });
  }

  /// What it usually costs to get the object from elsewhere.
  [[nodiscard]] double miss_cost(ObjectKey object, double weight, bool detours) const;

 private:
  struct Offer {
    Cost cost;
    std::uint32_t hops = kUnknown;
  };
  struct Destination {
    Place place = 0;
    std::vector<Offer> offers;  ///< By face.
    std::uint32_t hops = kUnknown;
    FaceId informant = 0;  ///< The one neighbour whose news of it counts.
    FaceId face = 0;
    Cost cost;
    Cost usual;
    Cost told{-1, 0};
  };
  static constexpr std::uint32_t kUnknown = -1;

  [[nodiscard]] Cost via(FaceId face, ObjectKey object) const;
  [[nodiscard]] Cost via(FaceId face, const Destination& destination) const;
  [[nodiscard]] std::uint64_t holders_of(ObjectKey object) const {
    const auto found = holders_.find(object);
    return found == holders_.end() ? 0 : found->second;
  }
  Destination* find_tier(Place place);
  void settle(Destination& destination, double smoothing, std::vector<Quote>& changes);

  Context& context_;
  std::uint64_t identity_;
  std::vector<Cost> links_;
  std::vector<float> waits_;
  std::vector<float> risks_;
  std::vector<Destination> origins_;
  std::vector<Destination> tiers_;                         ///< At most 64.
  absl::flat_hash_map<ObjectKey, std::uint64_t> holders_;  ///< A bit for each of those.
  Time revised_{};
};

}  // namespace tiernet::adaptive
