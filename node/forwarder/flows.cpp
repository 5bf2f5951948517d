#include "node/forwarder/flows.hpp"

#include <limits>

namespace tiernet {

std::uint64_t Flows::later_chunks(const Interest& first, const Course& course) const {
  constexpr std::uint64_t kUnknown = std::numeric_limits<std::uint32_t>::max();
  if (course.copy != kNoSlot) return store_.chunk_count(course.copy) - 1;
  if (first.object_size == 0) return kUnknown;
  return node_.config.catalog->chunks_in(first.object_size) - 1;
}

void Flows::open(FaceId face, const Interest& first, const Course& course) {
  const std::uint64_t chunks = later_chunks(first, course);
  if (chunks == 0) return;
  expire(2);
  // Without a flow, each chunk just finds its own way.
  constexpr std::size_t kMostFlows = 1 << 16;
  if (flows_.size() >= kMostFlows) return;

  const auto [entry, added] = flows_.try_emplace({first.object, face});
  Flow& flow = entry->second;
  if (added) {
    flow.number = ++opened_;
    by_age_.push({entry->first, flow.number});
  }
  if (course.copy != kNoSlot) store_.pin(course.copy);
  if (flow.course.copy != kNoSlot) store_.unpin(flow.course.copy);
  flow.course = course;
  flow.chunks_left += chunks;
  flow.expiry = node_.now + first.lifetime;
}

std::optional<Course> Flows::follow(FaceId face, const Interest& later) {
  const auto entry = flows_.find(Key{later.object, face});
  if (entry == flows_.end()) return std::nullopt;
  Flow& flow = entry->second;
  if (flow.expiry < node_.now) {
    close(entry);
    return std::nullopt;
  }
  const Course course = flow.course;
  if (course.copy != kNoSlot) store_.pin(course.copy);
  flow.expiry = node_.now + later.lifetime;
  if (--flow.chunks_left == 0) close(entry);
  return course;
}

void Flows::redirect(FaceId face, ObjectKey object, FaceId next_hop) {
  const auto flow = flows_.find(Key{object, face});
  if (flow != flows_.end()) flow->second.course.next_hop = next_hop;
}

std::optional<FaceId> Flows::next_hop(FaceId face, ObjectKey object) const {
  const auto flow = flows_.find(Key{object, face});
  return flow == flows_.end() ? std::nullopt : flow->second.course.next_hop;
}

void Flows::expire(std::size_t flows) {
  for (; flows > 0 && !by_age_.empty(); --flows) {
    const auto record = by_age_.pop();
    const auto entry = flows_.find(record.first);
    if (entry == flows_.end() || entry->second.number != record.second) continue;
    if (entry->second.expiry < node_.now) {
      close(entry);
    } else {
      by_age_.push(record);
    }
  }
}

void Flows::close(Table::iterator flow) {
  if (flow->second.course.copy != kNoSlot) store_.unpin(flow->second.course.copy);
  flows_.erase(flow);
}

}  // namespace tiernet
