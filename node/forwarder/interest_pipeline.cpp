// An Interest, from its arrival until it is answered here, aggregated, forwarded or refused.
#include <algorithm>

#include "node/forwarder/forwarder.hpp"
#include "node/model/source_route.hpp"

namespace tiernet {
namespace {

bool ends_here(std::span<const FaceId> route) { return !route.empty() && route[0] == kLocalFace; }

}  // namespace

void Forwarder::on_interest(FaceId face, Interest& interest) {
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

Request Forwarder::request_for(FaceId face, Interest& interest) const {
  const std::uint64_t size = interest.object_size != 0
                                 ? interest.object_size
                                 : static_cast<std::uint64_t>(node_.config.catalog->mean_size);
  return {node_.now, interest.object, size, face, interest.purpose, interest.fields};
}

void Forwarder::on_first_chunk(FaceId face, Interest& interest, Pit::Entry* pending) {
  ForwarderCounters& counters = node_.ledger(interest.purpose).forwarder;
  ++counters.requests;
  Request request = request_for(face, interest);
  for (Policy* policy : policies_.all) policy->on_request(request);

  const NextHops route = fib_.next_hops(interest.object, interest.name);
  if (ends_here(route)) {
    answer_as_origin(request, interest);
    return;
  }
  Course course{.bypass_cache = request.bypass_cache, .travel_alone = request.travel_alone};
  if (!request.bypass_cache) course.copy = find_copy(interest);
  if (course.copy != kNoSlot) {
    flows_.open(face, interest, course);
    answer_from_cache(request, interest, course.copy);
    return;
  }
  if (store_.count() > 0) ++counters.misses;
  course.next_hop = on_miss(request, interest, route, pending, std::nullopt);
  course.travel_alone = request.travel_alone;
  if (course.next_hop) flows_.open(face, interest, course);
}

void Forwarder::on_later_chunk(FaceId face, Interest& interest, Pit::Entry* pending) {
  Request request = request_for(face, interest);
  const NextHops route = fib_.next_hops(interest.object, interest.name);
  if (ends_here(route)) {
    answer_as_origin(request, interest);
    return;
  }
  const Course course = flows_.follow(face, interest).value_or(Course{});
  Slot copy = course.copy;
  if (copy == kNoSlot || !can_serve(copy, interest)) {
    copy = course.bypass_cache ? kNoSlot : find_copy(interest);
  }
  if (copy != kNoSlot) {
    answer_from_cache(request, interest, copy);
  } else {
    request.travel_alone = course.travel_alone;
    on_miss(request, interest, route, pending, course.next_hop);
  }
  if (course.copy != kNoSlot) store_.unpin(course.copy);
}

std::optional<FaceId> Forwarder::on_miss(Request& request, Interest& interest, NextHops route,
                                         Pit::Entry* pending, std::optional<FaceId> next_hop) {
  const Downstream downstream{node_.now + interest.lifetime, request.from, interest.nonce,
                              interest.purpose, interest.token};
  if (!interest.fields.empty()) follow_source_route(request, next_hop);
  const bool joinable = node_.config.aggregate && !request.travel_alone;
  Pit::Entry* entry = joinable ? pending : nullptr;
  if (entry != nullptr && !must_forward_again(*entry, downstream)) return entry->upstream;
  if (interest.hop_limit == 0) {
    ++node_.report.drops.hop_limit;
    return std::nullopt;
  }
  if (!next_hop || !links_.reachable(*next_hop)) next_hop = choose_next_hop(request, route, {});
  if (!next_hop) {
    ++node_.report.drops.no_route;
    refuse(request.from, interest, NackReason::no_route);
    return std::nullopt;
  }
  if (entry == nullptr) {
    entry = pit_.insert(interest, joinable);
    if (entry == nullptr) {
      ++node_.report.drops.pit_full;
      refuse(request.from, interest, NackReason::congestion);
      return std::nullopt;
    }
    entry->downstreams.push_back(downstream);
  }
  if (interest.chunk == 0) {
    for (Policy* policy : policies_.all) policy->on_forward(request, *next_hop);
  }
  send_upstream(*entry, *next_hop, interest);
  return next_hop;
}

void Forwarder::follow_source_route(Request& request, std::optional<FaceId>& next_hop) const {
  const auto face = take_route_step(request.fields);
  if (!face) return;
  if (*face < node_.config.links.size() && *face != request.from && links_.reachable(*face)) {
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
  if (!retransmission) known = &downstreams.emplace_back();
  *known = downstream;
  entry.expiry = std::max(entry.expiry, downstream.expiry);

  const Duration waited = node_.now - entry.sent;
  if (waited >= entry.lifetime || (retransmission && waited >= entry.suppression)) {
    std::swap(*known, downstreams.front());
    entry.refused.clear();
    return true;
  }
  if (!retransmission && entry.chunk == 0) ++node_.ledger(downstream.purpose).forwarder.aggregated;
  return false;
}

std::optional<FaceId> Forwarder::choose_next_hop(Request& request, NextHops route,
                                                 NextHops refused) {
  const auto is_barred = [&](FaceId face) {
    return face == request.from || std::ranges::find(refused, face) != refused.end() ||
           !links_.reachable(face);
  };
  absl::InlinedVector<FaceId, 8> allowed;
  if (std::ranges::any_of(route, is_barred)) {
    std::ranges::remove_copy_if(route, std::back_inserter(allowed), is_barred);
    route = allowed;
  }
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
