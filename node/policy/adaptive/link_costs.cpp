#include "node/policy/adaptive/link_costs.hpp"

#include <algorithm>

#include "node/policy/support/message.hpp"

namespace tiernet::adaptive {
namespace {

/// The cost of the link to the receiver, a count, that many Quotes, then News.
constexpr Topic kBulletinTopic{"adaptive.bulletin"};
/// A Bloom filter of the nodes that an Interest has passed.
constexpr Field<std::uint64_t> kTrailField{"adaptive.trail"};
/// Set once an Interest has left the route to its origin.
constexpr Field<bool> kDetourField{"adaptive.detour"};

constexpr Duration kShortestInterval = std::chrono::milliseconds(50);
constexpr double kOutcomesRemembered = 50;

std::uint64_t footprint_of(std::string_view node) {
  const std::uint64_t hash = scramble(stable_hash(node));
  return 1ULL << (hash % 64) | 1ULL << (hash >> 6) % 64 | 1ULL << (hash >> 12) % 64;
}

}  // namespace

LinkCosts::LinkCosts(Context& context)
    : context_(context),
      mean_size_(context.config().catalog->mean_size),
      footprint_(footprint_of(context.config().name)),
      directory_(context) {
  double slowest = 0;
  for (const LinkConfig& link : context.config().links) {
    const Meter meter(link, mean_size_);
    if (link.interests_wait) faces_with_waits_.push_back(static_cast<FaceId>(links_.size()));
    links_.push_back(
        {meter, footprint_of(link.neighbour), static_cast<float>(2 * to_seconds(link.delay))});
    slowest = std::max(slowest, meter.service());
    has_queues_ = has_queues_ || meter.shaped();
  }
  for (const TierConfig& tier : context.config().tiers) {
    const Meter meter(tier, mean_size_);
    tiers_.push_back({meter, tier.read_rate, meter.service()});
    has_queues_ = has_queues_ || meter.shaped();
  }
  // Queues change no faster than links serve them.
  interval_ = std::max(from_seconds(std::min(slowest, 1.0)), kShortestInterval);
  last_bulletin_ = -interval_;
  context.listen(kBulletinTopic, [this](FaceId from, Bytes body) { read_bulletin(from, body); });
  context.on_reroute([this] { start_again(); });
  context.on_tier_rates([this] { follow_tier_rates(); });
  plan_bulletin();
}

void LinkCosts::on_request(Request& request) {
  if (request.from != kLocalFace && links_[request.from].meter.shaped()) {
    Meter& meter = links_[request.from].meter;
    meter.add(request.now, meter.service() * weight(request.size));
  }
  // Two requests that each waited for the other's way would never be answered.
  if (request.fields.get(kDetourField)) request.travel_alone = true;
  if (!has_queues_) return;
  plan_bulletin();
  if (!tiers_.empty() && is_quicker_elsewhere(request)) request.bypass_cache = true;
}

void LinkCosts::follow_tier_rates() {
  for (TierId id = 0; id < static_cast<TierId>(tiers_.size()); ++id) {
    const TierConfig& config = context_.tiers().config(id);
    if (config.read_rate == tiers_[id].rate) continue;
    const Meter meter(config, mean_size_);
    tiers_[id] = {meter, config.read_rate, meter.service()};
    has_queues_ = true;
  }
}

bool LinkCosts::is_quicker_elsewhere(const Request& request) {
  const auto slot = context_.tiers().find(request.object);
  if (!slot) return false;
  const TierId tier = context_.tiers()[*slot].tier;
  if (!tiers_[tier].meter.shaped()) return false;
  const auto route = context_.next_hops(request.object);
  if (route.empty() || route.front() >= links_.size()) return false;
  const auto way = best_way(request, route);
  return way && 2 * way->cost < tier_price(tier) * weight(request.size);
}

void LinkCosts::note_read(TierId tier, std::uint64_t size) {
  const std::optional<Rate>& rate = context_.tiers().config(tier).read_rate;
  tiers_[tier].meter.add(context_.now(), rate ? rate->seconds_for(size) : 0);
}

void LinkCosts::note_write(TierId tier, std::uint64_t size) {
  const std::optional<Rate>& rate = context_.tiers().config(tier).write_rate;
  if (rate) tiers_[tier].meter.add(context_.now(), rate->seconds_for(size));
}

double LinkCosts::write_cost(TierId tier, std::uint64_t size, bool evicts) const {
  const TierConfig& config = context_.tiers().config(tier);
  double seconds = config.write_rate ? config.write_rate->seconds_for(size) : 0;
  if (evicts && config.read_on_evict && config.read_rate) {
    seconds += config.read_rate->seconds_for(size);
  }
  if (seconds == 0) return 0;
  return tiers_[tier].meter.harm(context_.now(), context_.tiers().backlog(tier), seconds);
}

void LinkCosts::on_forward(Request& request, FaceId next_hop) {
  if (!detours_) return;
  request.fields.set(kTrailField, request.fields.get(kTrailField).value_or(0) | footprint_);
  const auto route = context_.next_hops(request.object);
  if (!route.empty() && std::ranges::find(route, next_hop) == route.end()) {
    request.fields.set(kDetourField, true);
  }
}

void LinkCosts::on_data(Response& response) {
  double& risk = links_[response.from].risk;
  if (risk > 0) risk -= risk / kOutcomesRemembered;
}

void LinkCosts::on_failure(ObjectKey object, FaceId next_hop, Duration waited) {
  directory_.doubt(next_hop, object);
  links_[next_hop].risk += to_seconds(waited) / kOutcomesRemembered;
  links_[next_hop].risk *= 1 - 1 / kOutcomesRemembered;
  plan_bulletin();
}

bool LinkCosts::fade_risks(double share) {
  constexpr double kNegligibleSeconds = 1e-4;
  bool any = false;
  for (FaceId face = 0; face < links_.size(); ++face) {
    double& risk = links_[face].risk;
    if (risk == 0) continue;
    risk = risk < kNegligibleSeconds ? 0 : risk * (1 - share);
    directory_.learn_risk(face, static_cast<float>(risk));
    any = true;
  }
  return any;
}

std::optional<ReplicaDirectory::Way> LinkCosts::best_way(const Request& request,
                                                         std::span<const FaceId> route) {
  const std::uint64_t trail = request.fields.get(kTrailField).value_or(0);
  note_waits();
  return directory_.best_way(
      request.object, weight(request.size), route, detours_, [&](FaceId face) {
        const Link& link = links_[face];
        return face != request.from && (trail & link.footprint) != link.footprint;
      });
}

void LinkCosts::start_again() {
  directory_.forget();
  news_.clear();
  for (Link& link : links_) {
    link.told = {};
    link.risk = 0;
  }
  for (Tier& tier : tiers_) tier.told = {-1, 0};
  heard_costs_ = true;
  // Real neighbours start again a moment apart, and would forget what they heard too soon.
  quiet_until_ = context_.now() + kShortestInterval;
  plan_bulletin();
}

void LinkCosts::note_waits() {
  for (const FaceId face : faces_with_waits_) {
    directory_.learn_wait(face, static_cast<float>(to_seconds(context_.link_backlog(face))));
  }
}

double LinkCosts::tier_price(TierId tier) const {
  return tiers_[tier].meter.price(context_.now(), context_.tiers().backlog(tier));
}

void LinkCosts::announce(TierId tier, ObjectKey object, ReplicaDirectory::News::Event event) {
  news_.push_back({directory_.own_tier(tier), object, event});
  plan_bulletin();
}

void LinkCosts::plan_bulletin() {
  if (std::exchange(bulletin_planned_, true)) return;
  context_.at(std::max(context_.now(), last_bulletin_ + interval_), [this] { send_bulletins(); });
}

void LinkCosts::send_bulletins() {
  const Time now = context_.now();
  if (now < quiet_until_) return context_.at(quiet_until_, [this] { send_bulletins(); });
  bulletin_planned_ = false;
  const double smoothing = share_of_usual(now - std::exchange(last_bulletin_, now));
  // A link that is shunned has no other way to clear its name.
  bool busy = fade_risks(smoothing / 10);
  note_waits();
  // News alone changes no cost, but a route may change unannounced.
  if (std::exchange(heard_costs_, false) || has_queues_ || busy || ++bulletins_ % 16 == 0) {
    directory_.revise(quotes_);
  }
  for (TierId id = 0; id < context_.tiers().count(); ++id) {
    Tier& tier = tiers_[id];
    const Cost cost{0, static_cast<float>(tier_price(id))};
    tier.usual += (cost.scaled - tier.usual) * smoothing;
    busy = busy || cost.scaled > 1.1 * tier.meter.service();
    if (cost.differs_from(tier.told)) {
      quotes_.push_back({directory_.own_tier(id), tier.told = cost, 0});
    }
  }
  for (FaceId face = 0; face < links_.size(); ++face) {
    Link& link = links_[face];
    const Duration backlog = context_.link_backlog(face);
    const Cost cost{link.round_trip, link.meter.price(now, backlog)};
    busy = busy || cost.scaled > 1.1 * link.meter.service();
    if (quotes_.empty() && news_.empty() && !cost.differs_from(link.told)) continue;
    link.told = cost;
    MessageWriter body;
    body.put(cost).put(std::uint64_t{quotes_.size()});
    body.put_all<ReplicaDirectory::Quote>(quotes_).put_all<ReplicaDirectory::News>(news_);
    context_.send(face, kBulletinTopic, body.finish());
  }
  quotes_.clear();
  news_.clear();
  // A price that is up must be seen to come down, even if no request comes.
  if (busy) plan_bulletin();
}

void LinkCosts::read_bulletin(FaceId from, Bytes body) {
  MessageReader reader(body);
  const auto link = reader.get<Cost>();
  const auto quotes = reader.get<std::uint64_t>();
  if (!link || !quotes) return;
  if (directory_.learn_link(from, *link) || *quotes > 0) heard_costs_ = true;
  for (std::uint64_t i = 0; i < *quotes; ++i) {
    const auto quote = reader.get<ReplicaDirectory::Quote>();
    if (!quote) return;
    directory_.learn(from, *quote);
  }
  while (const auto news = reader.get<ReplicaDirectory::News>()) {
    const ReplicaDirectory::Verdict verdict = directory_.learn(from, *news);
    if (verdict == ReplicaDirectory::Verdict::ignored) continue;
    if (news->event == ReplicaDirectory::News::Event::requested && on_nearby_request_) {
      on_nearby_request_(news->object);
    }
    if (verdict == ReplicaDirectory::Verdict::to_pass_on && links_.size() > 1) {
      news_.push_back(*news);
    }
  }
  if (heard_costs_ || !news_.empty()) plan_bulletin();
}

}  // namespace tiernet::adaptive
