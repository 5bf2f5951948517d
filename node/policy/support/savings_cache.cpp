#include "node/policy/support/savings_cache.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "node/policy/support/capacity.hpp"
#include "node/policy/support/cascade.hpp"

namespace tiernet {
namespace {

constexpr Field<double> kCostSinceCopy{"crrp.cost"};

std::uint64_t histories_to_keep(const RouterConfig& config, const Parameters& parameters) {
  const double histories = std::ceil(objects_held(config)) * parameters.number("history");
  return static_cast<std::uint64_t>(std::min(histories, 0x1p31));
}

}  // namespace

std::vector<Parameter> SavingsCache::parameters_after(std::vector<Parameter> own) {
  own.insert(own.end(),
             {{.name = "n",
               .type = Parameter::Type::integer,
               .default_value = "3",
               .help = "An object's request rate is estimated from this many of its requests.",
               .min = 2,
               .max = RequestTimes::kMostKept},
              {.name = "cost",
               .type = Parameter::Type::choice,
               .default_value = "delay",
               .help = "What crossing a link costs: twice its `delay`, or the object's `size`.",
               .choices = {"delay", "size"}},
              {.name = "history",
               .default_value = "10",
               .help = "The uncached objects whose requests are remembered, for each object of "
                       "mean size that the tiers hold."},
              Sampler::scan_limit_parameter(),
              Sampler::samples_parameter()});
  return own;
}

SavingsCache::SavingsCache(Context& context, const Parameters& parameters)
    : config_(context.config()),
      tiers_(context.tiers()),
      times_kept_(parameters.integer("n")),
      costs_bytes_(parameters.text("cost") == "size"),
      sampler_(context, parameters),
      uncached_(histories_to_keep(config_, parameters)),
      residents_(tiers_.count()) {}

double SavingsCache::link_cost(FaceId face, std::uint64_t size) const {
  if (face == kLocalFace) return 0;
  if (costs_bytes_) return static_cast<double>(size);
  // Where no link has a delay this counts hops, rather than make every copy worthless.
  constexpr Duration kLeastDelay = std::chrono::microseconds(1);
  const Duration delay = face < config_.links.size() ? config_.links[face].delay : Duration{};
  return 2 * to_seconds(std::max(delay, kLeastDelay));
}

double SavingsCache::cost_so_far(const Fields& fields, FaceId from, std::uint64_t size) const {
  const double upstream = fields.get(kCostSinceCopy).value_or(0);
  return (std::isfinite(upstream) && upstream > 0 ? upstream : 0) + link_cost(from, size);
}

void SavingsCache::record_request(const Request& request) {
  if (tiers_.count() == 0) return;
  if (const auto slot = tiers_.find(request.object)) {
    copies_[*slot].requests.add(request.now, times_kept_);
  } else if (RequestTimes* requests = uncached_.renew(request.object)) {
    requests->add(request.now, times_kept_);
  } else {
    RequestTimes first;
    first.add(request.now, times_kept_);
    uncached_.push(request.object, first);
  }
}

double SavingsCache::request_rate(const Request& request, std::size_t least) const {
  const RequestTimes* requests = uncached_.find(request.object);
  if (requests == nullptr || requests->size() < least) return 0;
  return requests->rate(request.now, times_kept_);
}

void SavingsCache::on_data(Response& response) {
  const double cost = cost_so_far(response.fields, response.from, response.size);
  const auto held = tiers_.find(response.object);
  if (held) copies_[*held].miss_cost = cost;
  const bool copy_here = held || (response.keep && fits_some_tier(config_, response.size));
  response.fields.set(kCostSinceCopy, copy_here ? 0 : cost);
}

void SavingsCache::on_offer(const Offer& offer) {
  Copy& copy = copies_[offer.slot];
  if (!offer.evicted_from) {
    copy = {{}, cost_so_far(offer.fields, offer.from, offer.size), ++arrivals_};
  }
  if (const RequestTimes* requests = uncached_.find(offer.object)) copy.requests = *requests;

  const auto tier = next_tier(tiers_, offer);
  if (!tier) return;
  const double displaced = loss(offer.now, *tier, offer.size);
  if (offer.evicted_from && saving(offer.now, offer.slot) < displaced) return;
  uncached_.take(offer.object);
  for (const Slot victim : victims_) demote(tiers_, victim);
  tiers_.admit(offer.slot, *tier);
  residents_.insert(*tier, offer.slot);
}

void SavingsCache::on_leave(Slot slot, TierId tier) {
  residents_.erase(tier, slot);
  uncached_.push(tiers_[slot].key, copies_[slot].requests);
}

double SavingsCache::saving(Time now, Slot slot) const {
  return copies_[slot].requests.rate(now, times_kept_) * copies_[slot].miss_cost;
}

double SavingsCache::loss(Time now, TierId tier, std::uint64_t size) {
  const Capacity& capacity = tiers_.config(tier).capacity;
  double savings = 0;
  victims_.clear();
  for (auto needed = tiers_.used(tier) + capacity.cost(size); needed > capacity.amount;) {
    const Slot victim = victims_.emplace_back(least_valuable(now, tier));
    residents_.erase(tier, victim);
    savings += saving(now, victim);
    needed -= capacity.cost(tiers_[victim].size);
  }
  for (const Slot victim : victims_) residents_.insert(tier, victim);
  return savings;
}

Slot SavingsCache::least_valuable(Time now, TierId tier) {
  const Capacity& capacity = tiers_.config(tier).capacity;
  const auto candidates = residents_.contents(tier);
  Slot least = kNoSlot;
  std::pair<double, std::uint64_t> lowest;
  sampler_.for_each(candidates.size(), [&](std::size_t index) {
    const Slot slot = candidates[index];
    const auto space = static_cast<double>(capacity.cost(tiers_[slot].size));
    const std::pair rank(saving(now, slot) / space, copies_[slot].arrival);
    if (least != kNoSlot && lowest <= rank) return;
    least = slot;
    lowest = rank;
  });
  return least;
}

}  // namespace tiernet
