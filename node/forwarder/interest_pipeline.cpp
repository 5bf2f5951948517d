// An Interest, from its arrival until it is answered here, aggregated, forwarded or refused.
#include <algorithm>

#include "node/forwarder/forwarder.hpp"
#include "node/model/source_route.hpp"

namespace tiernet {
namespace {

/// Other software may ask with a new token each time, for as long as it likes.
bool is_crowded(const PendingInterest& entry) {
  constexpr std::size_t kMostDownstreams = 1024;
  return entry.downstreams.size() >= kMostDownstreams && !entry.name.empty();
}

/// A neighbour whose own entry has expired asks again with a new token. That Interest arrives just
/// as our entry expires, so jitter alone would decide whether it is forwarded, or joins an Interest
/// that is about to die.
bool follows_expiry_downstream(const PendingInterest& entry, FaceId face, Time now) {
  return face != kLocalFace && face == entry.downstreams.front().face &&
         now - entry.sent >= entry.lifetime / 2;
}

}  // namespace

[[gnu::flatten]] void Forwarder::on_interest(FaceId face, Interest& interest) {
  if (interest.hop_limit) {
    if (*interest.hop_limit == 0) {
      ++node_.report.drops.hop_limit;
      return;
    }
    --*interest.hop_limit;
  }
  const Pit::Match match = pit_.match(face, interest);
  if (match.loop) {
    ++node_.report.drops.loop;
    refuse(face, interest, NackReason::duplicate);
  } else if (interest.chunk == 0) {
    on_first_chunk(face, interest, match.joinable);
  } else {
    on_later_chunk(face, interest, match.joinable);
  }
}

Forwarder::Inquiry Forwarder::request_for(FaceId face, Interest& interest) const {
  const std::uint64_t size = interest.object_size != 0
                                 ? interest.object_size
                                 : static_cast<std::uint64_t>(node_.config.catalog->mean_size);
  const FaceId from = links_.is_application(face) ? kLocalFace : face;
  return {{node_.now, interest.object, size, from, counted_as(interest.purpose), interest.fields},
          face};
}

ForwarderCounters& Forwarder::count_request(const Interest& interest) {
  if (node_.report.measured_from == kNever && interest.purpose == Purpose::measured) [[unlikely]] {
    node_.report.measured_from = node_.now;
    store_.end_warmup();
  }
  ForwarderCounters& counters = node_.ledger(interest.purpose).forwarder;
  ++counters.requests;
  return counters;
}

void Forwarder::on_first_chunk(FaceId face, Interest& interest, Pit::Entry* pending) {
  ForwarderCounters& counters = count_request(interest);
  Inquiry request = request_for(face, interest);
  if (interest.can_be_prefix && has_foreign_name(interest)) request.object = object_under(interest);
  for (Policy* policy : policies_.all) policy->on_request(request);

  const NextHops route = fib_.next_hops(interest.object, interest.name);
  if (ends_here(route)) {
    answer_as_origin(request, interest);
    return;
  }
  Course course{.bypass_cache = request.bypass_cache, .travel_alone = request.travel_alone};
  if (!request.bypass_cache) course.copy = find_copy(interest, request.object);
  if (course.copy != kNoSlot) {
    flows_.open(face, interest, course);
    answer_from_cache(request, interest, course.copy);
    return;
  }
  if (!request.bypass_cache && answer_from_staging(request, interest)) {
    flows_.open(face, interest, course);
    return;
  }
  if (store_.count() > 0) ++counters.misses;
  request.object = interest.object;
  course.next_hop = on_miss(request, interest, route, pending, std::nullopt);
  course.travel_alone = request.travel_alone;
  if (course.next_hop && !has_foreign_name(interest)) flows_.open(face, interest, course);
}

void Forwarder::on_later_chunk(FaceId face, Interest& interest, Pit::Entry* pending) {
  Inquiry request = request_for(face, interest);
  const NextHops route = fib_.next_hops(interest.object, interest.name);
  if (ends_here(route)) {
    answer_as_origin(request, interest);
    return;
  }
  const Course course = flows_.follow(face, interest).value_or(Course{});
  Slot copy = course.copy;
  if (copy == kNoSlot || !can_serve(copy, interest)) {
    copy = course.bypass_cache ? kNoSlot : find_copy(interest, interest.object);
  }
  if (copy != kNoSlot) {
    answer_from_cache(request, interest, copy);
  } else if (course.bypass_cache || !answer_from_staging(request, interest)) {
    request.travel_alone = course.travel_alone;
    const auto next_hop = on_miss(request, interest, route, pending, course.next_hop);
    const bool has_way = course.next_hop && links_.reachable(*course.next_hop);
    if (next_hop && !has_way) flows_.redirect(face, interest.object, *next_hop);
  }
  if (course.copy != kNoSlot) store_.unpin(course.copy);
}

std::optional<FaceId> Forwarder::on_miss(Inquiry& request, Interest& interest, NextHops route,
                                         Pit::Entry* pending, std::optional<FaceId> next_hop) {
  const Downstream downstream{node_.now + interest.lifetime, request.face, interest.nonce,
                              interest.purpose, interest.token};
  if (!interest.fields.empty()) follow_source_route(request, next_hop);
  const bool joinable = node_.config.aggregate && !request.travel_alone;
  Pit::Entry* entry = joinable ? pending : nullptr;
  if (entry != nullptr && (is_crowded(*entry) || !pit_.has_room_to_join())) {
    ++node_.report.drops.pit_full;
    refuse(request.face, interest, NackReason::congestion);
    return std::nullopt;
  }
  if (entry != nullptr && !must_forward_again(*entry, downstream)) return entry->upstream;
  // Asked here too, so that no policy chooses a way for an Interest that cannot take it.
  if (is_spent(interest, route.empty() ? kLocalFace : next_hop.value_or(route.front()))) {
    return std::nullopt;
  }
  if (!next_hop || !links_.reachable(*next_hop)) next_hop = choose_next_hop(request, route, {});
  if (!next_hop) {
    ++node_.report.drops.no_route;
    refuse(request.face, interest, NackReason::no_route);
    return std::nullopt;
  }
  if (is_spent(interest, *next_hop)) return std::nullopt;
  if (entry == nullptr) {
    entry = pit_.insert(interest, joinable);
    if (entry == nullptr) {
      ++node_.report.drops.pit_full;
      refuse(request.face, interest, NackReason::congestion);
      return std::nullopt;
    }
    entry->downstreams.push_back(downstream);
  }
  if (interest.chunk == 0 && !links_.is_application(*next_hop)) {
    for (Policy* policy : policies_.all) policy->on_forward(request, *next_hop);
  }
  send_upstream(*entry, *next_hop, interest);
  return next_hop;
}

/// With no hop left, an Interest may still go to an application.
bool Forwarder::is_spent(const Interest& interest, FaceId next_hop) {
  if (interest.hop_limit != 0 || links_.is_application(next_hop)) return false;
  ++node_.report.drops.hop_limit;
  return true;
}

void Forwarder::follow_source_route(Inquiry& request, std::optional<FaceId>& next_hop) const {
  const auto face = take_route_step(request.fields);
  if (!face) return;
  if (*face < node_.config.links.size() && *face != request.face && links_.reachable(*face)) {
    next_hop = face;
    request.travel_alone = true;
  } else {
    clear_source_route(request.fields);
  }
}

/// Records the downstream. Its Interest goes upstream too if the one before it has expired, or if
/// it is a retransmission that has waited long enough.
bool Forwarder::must_forward_again(Pit::Entry& entry, const Downstream& downstream) {
  auto& downstreams = entry.downstreams;
  auto* known = std::ranges::find_if(downstreams, [&](const Downstream& other) {
    return other.face == downstream.face && other.token == downstream.token;
  });
  const bool retransmission = known != downstreams.end();
  const bool renews =
      !retransmission && follows_expiry_downstream(entry, downstream.face, node_.now);
  if (!retransmission) known = &pit_.join(entry);
  *known = downstream;
  entry.expiry = std::max(entry.expiry, downstream.expiry);

  const Duration waited = node_.now - entry.sent;
  if (renews) {
    ++node_.report.drops.expired;
    if (entry.sent >= node_.rerouted_at) announce_failure(entry, waited);
  }
  if (renews || waited >= entry.lifetime || (retransmission && waited >= entry.suppression)) {
    std::swap(*known, downstreams.front());
    entry.refused.clear();
    return true;
  }
  if (!retransmission && entry.chunk == 0) ++node_.ledger(downstream.purpose).forwarder.aggregated;
  return false;
}

std::optional<FaceId> Forwarder::choose_next_hop(Inquiry& request, NextHops route,
                                                 NextHops refused) {
  const auto is_barred = [&](FaceId face) {
    return face == request.face || std::ranges::find(refused, face) != refused.end() ||
           !links_.reachable(face);
  };
  absl::InlinedVector<FaceId, 8> allowed;
  if (std::ranges::any_of(route, is_barred)) {
    std::ranges::remove_copy_if(route, std::back_inserter(allowed), is_barred);
    route = allowed;
  }
  // Applications come first in a route, and policies choose only among links.
  if (!route.empty() && links_.is_application(route.front())) return route.front();
  ForwardingPolicy& policy = *policies_.forwarding;
  const auto chosen =
      route.empty() ? policy.choose_off_route(request) : policy.choose(request, route);
  if (chosen && *chosen < node_.config.links.size() && !is_barred(*chosen)) return chosen;
  return route.empty() ? std::nullopt : std::optional(route.front());
}

void Forwarder::send_upstream(Pit::Entry& entry, FaceId next_hop, Interest& interest) {
  constexpr Duration kLeastSuppression = std::chrono::milliseconds(10);
  constexpr Duration kMostSuppression = std::chrono::milliseconds(250);
  entry.upstream = next_hop;
  entry.upstream_nonce = interest.nonce;
  entry.sent = node_.now;
  entry.lifetime = interest.lifetime;
  entry.suppression = std::clamp(2 * entry.suppression, kLeastSuppression, kMostSuppression);
  interest.token = PitToken(entry.handle());
  links_.send(next_hop, interest);
}

void Forwarder::refuse(FaceId face, const Interest& interest, NackReason reason) {
  if (face == kLocalFace) {
    consumer_.receive_nack(interest);
  } else {
    links_.send(face, Nack{reason, interest});
  }
}

}  // namespace tiernet
