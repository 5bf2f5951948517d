#include "node/policy/adaptive/replica_directory.hpp"

#include <algorithm>
#include <bit>

namespace tiernet::adaptive {
namespace {

constexpr std::uint32_t kHorizon = 4;  // Hops.
constexpr std::size_t kMostTiers = 64;
constexpr std::size_t kMostListed = 1 << 20;
/// The rest of a way that no neighbour has quoted is taken to be this many links like the first.
constexpr float kAssumedHops = 3;

}  // namespace

ReplicaDirectory::ReplicaDirectory(Context& context)
    : context_(context),
      identity_(scramble(stable_hash(context.config().name))),
      waits_(context.config().links.size()),
      risks_(waits_.size()) {
  const RouterConfig& config = context.config();
  for (const LinkConfig& link : config.links) {
    links_.push_back({static_cast<float>(2 * to_seconds(link.delay)),
                      Meter(link, config.catalog->mean_size).price({}, {})});
  }
  for (OriginId origin = 0; origin < config.origin_routes.size(); ++origin) {
    origins_.push_back({.place = origin, .offers = std::vector<Offer>(links_.size())});
  }
}

ReplicaDirectory::Destination* ReplicaDirectory::find_tier(Place place) {
  const auto found = std::ranges::find(tiers_, place, &Destination::place);
  return found == tiers_.end() ? nullptr : &*found;
}

void ReplicaDirectory::learn(FaceId face, const Quote& quote) {
  const auto hops = static_cast<std::uint32_t>(quote.hops + 1);
  if (quote.place < origins_.size()) {
    origins_[quote.place].offers[face] = {quote.cost, hops};
    return;
  }
  if ((quote.place & kTierBit) == 0 || quote.place - own_tier(0) < kNoTier || hops > kHorizon) {
    return;
  }
  Destination* tier = find_tier(quote.place);
  if (tier == nullptr) {
    if (tiers_.size() == kMostTiers) return;
    tier = &tiers_.emplace_back(Destination{quote.place, std::vector<Offer>(links_.size())});
    tier->face = face;
    tier->usual = tier->cost = links_[face] + quote.cost;
  }
  tier->offers[face] = {quote.cost, hops};
  if (hops >= tier->hops) return;
  tier->hops = hops;
  tier->informant = face;
}

ReplicaDirectory::Verdict ReplicaDirectory::learn(FaceId face, const News& news) {
  const Destination* tier = find_tier(news.place);
  if (tier == nullptr || tier->informant != face) return Verdict::ignored;
  const std::uint64_t bit = std::uint64_t{1} << (tier - tiers_.data());
  if (news.event == News::Event::admitted) {
    if (holders_.size() < kMostListed) holders_[news.object] |= bit;
  } else if (news.event == News::Event::evicted) {
    if (const auto found = holders_.find(news.object); found != holders_.end()) {
      found->second &= ~bit;
      if (found->second == 0) holders_.erase(found);
    }
  }
  return tier->hops < kHorizon ? Verdict::to_pass_on : Verdict::learnt;
}

void ReplicaDirectory::doubt(FaceId face, ObjectKey object) {
  for (const Destination& tier : tiers_) {
    if (tier.face == face) learn(tier.informant, News{tier.place, object, News::Event::evicted});
  }
}

void ReplicaDirectory::forget() {
  tiers_.clear();
  holders_.clear();
  std::ranges::fill(risks_, 0.0F);
  for (Destination& origin : origins_) {
    std::ranges::fill(origin.offers, Offer{});
    origin.told = Destination{}.told;
  }
}

Cost ReplicaDirectory::via(FaceId face, const Destination& destination) const {
  const Offer& offer = destination.offers[face];
  const Cost link = links_[face] + Cost{risks_[face], waits_[face]};
  if (offer.hops != kUnknown) return link + offer.cost;
  return {link.fixed * kAssumedHops, link.scaled * kAssumedHops};
}

Cost ReplicaDirectory::via(FaceId face, ObjectKey object) const {
  const bool quoted = in_catalog(object) && origin_of(object) < origins_.size();
  return quoted ? via(face, origins_[origin_of(object)]) : links_[face];
}

void ReplicaDirectory::revise(std::vector<Quote>& changes) {
  const double smoothing = share_of_usual(context_.now() - std::exchange(revised_, context_.now()));
  const auto take_cheaper = [this](Destination& destination, FaceId face, bool first) {
    const Cost cost = via(face, destination);
    if (!first && cost.at(1) >= destination.cost.at(1)) return;
    destination.cost = cost;
    destination.face = face;
  };
  for (Destination& origin : origins_) {
    const auto route = context_.next_hops(catalog_key(0, static_cast<OriginId>(origin.place)));
    if (route.empty()) continue;
    for (const FaceId face : route) {
      if (face != kLocalFace) take_cheaper(origin, face, face == route.front());
    }
    origin.hops = 0;
    settle(origin, smoothing, changes);
  }
  // Only ways of the fewest hops count, so costs cannot chase each other round a cycle.
  for (Destination& tier : tiers_) {
    take_cheaper(tier, tier.informant, true);
    for (FaceId face = 0; face < links_.size(); ++face) {
      if (tier.offers[face].hops == tier.hops) take_cheaper(tier, face, false);
    }
    settle(tier, smoothing, changes);
  }
}

void ReplicaDirectory::settle(Destination& destination, double smoothing,
                              std::vector<Quote>& changes) {
  Cost& usual = destination.usual;
  const bool first = destination.told.fixed < 0;
  usual.fixed = destination.cost.fixed;
  usual.scaled +=
      (destination.cost.scaled - usual.scaled) * static_cast<float>(first ? 1 : smoothing);
  if (!destination.cost.differs_from(destination.told)) return;
  destination.told = destination.cost;
  if (destination.hops < kHorizon) {
    changes.push_back({destination.place, destination.cost, destination.hops});
  }
}

double ReplicaDirectory::miss_cost(ObjectKey object, double weight, bool detours) const {
  const bool quoted = in_catalog(object) && origin_of(object) < origins_.size();
  // A name from outside the catalog has no quote, and is taken to be a typical way off.
  double cost = quoted           ? origins_[origin_of(object)].usual.at(weight)
                : links_.empty() ? 0
                                 : kAssumedHops * links_[0].at(weight);
  std::uint64_t rest = holders_of(object);
  const auto route = rest == 0 || detours ? std::span<const FaceId>{} : context_.next_hops(object);
  for (; rest != 0; rest &= rest - 1) {
    const Destination& tier = tiers_[std::countr_zero(rest)];
    if (detours || std::ranges::find(route, tier.face) != route.end()) {
      cost = std::min(cost, tier.usual.at(weight));
    }
  }
  return cost;
}

}  // namespace tiernet::adaptive
