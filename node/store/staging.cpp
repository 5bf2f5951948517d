#include "node/store/staging.hpp"

#include <algorithm>

namespace tiernet {

void Staging::add_first(const Data& data, const Fields& fields, FaceId from, bool unsolicited,
                        Duration patience) {
  if (data.chunk_count == 1) {
    store_.offer({data.object, data.size, 1, data.size, data.freshness, unsolicited, from, fields,
                  std::span(&data.wire, 1)});
    return;
  }
  Gathering* gathering = find_or_open(data, true);
  if (gathering == nullptr) return;
  gathering->chunk_size = data.size;
  gathering->freshness = data.freshness;
  gathering->fields = fields;
  gathering->from = from;
  gathering->unsolicited = unsolicited;
  add(*gathering, data, patience);
}

void Staging::add_later(const Data& data, bool may_open, Duration patience) {
  if (Gathering* gathering = find_or_open(data, may_open)) add(*gathering, data, patience);
}

void Staging::expire() {
  // An object that is still arriving goes to the back, so that it holds up no other.
  for (int busy = 0; busy < 2 && !by_age_.empty();) {
    auto* gathering = pool_.find(by_age_.pop());
    if (gathering == nullptr) continue;
    if (gathering->deadline < node_.now) {
      close(*gathering);
    } else {
      by_age_.push(gathering->handle());
      ++busy;
    }
  }
}

Staging::Gathering* Staging::find_or_open(const Data& data, bool may_open) {
  if (const auto found = open_.find(data.object); found != open_.end()) return found->second;
  if (!may_open || data.chunk_count == 0 || !store_.could_hold_anywhere(data.object_size)) {
    return nullptr;
  }

  // The count comes from the network, so it is charged too.
  constexpr std::uint64_t kLeastPerChunk = 64;
  const std::uint64_t needed = std::max(data.object_size, data.chunk_count * kLeastPerChunk);
  const std::uint64_t limit = node_.config.limits.staging_bytes;
  if (needed > limit) {
    if (data.chunk == 0) ++node_.report.drops.staging;
    return nullptr;
  }
  expire();
  while (reserved_ + needed > limit) {
    if (Gathering* earliest = pool_.find(by_age_.pop())) {
      if (earliest->deadline >= node_.now) ++node_.report.drops.staging;
      close(*earliest);
    }
  }

  auto& gathering = pool_.acquire();
  gathering.object = data.object;
  gathering.buffer.reset(data.chunk_count);
  gathering.chunk_count = data.chunk_count;
  gathering.size = 0;
  gathering.reserved = needed;
  reserved_ += needed;
  by_age_.push(gathering.handle());
  return open_[data.object] = &gathering;
}

void Staging::add(Gathering& gathering, const Data& data, Duration patience) {
  // Twice, because a lost chunk is asked for again only when its Interest has expired.
  gathering.deadline = node_.now + 2 * patience;
  if (!gathering.buffer.add(data.chunk, data.wire)) return;
  gathering.size += data.size;
  if (gathering.size > gathering.reserved) {
    ++node_.report.drops.staging;
    close(gathering);
  } else if (gathering.buffer.complete()) {
    store_.offer({gathering.object, gathering.size, gathering.chunk_count, gathering.chunk_size,
                  gathering.freshness, gathering.unsolicited, gathering.from, gathering.fields,
                  gathering.buffer.chunks()});
    close(gathering);
  }
}

void Staging::close(Gathering& gathering) {
  reserved_ -= gathering.reserved;
  open_.erase(gathering.object);
  gathering.buffer.trim();
  pool_.release(gathering);
}

}  // namespace tiernet
