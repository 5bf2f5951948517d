// The store's reads, and the time that a tier takes over them and over its writes.
#include <algorithm>

#include "node/store/store.hpp"

namespace tiernet {

Duration Store::backlog(TierId tier) const { return servers_[tier].queue.backlog(); }

std::uint32_t Store::size_of(Slot slot, std::uint32_t chunk) const {
  const Layout& layout = layouts_[slot];
  if (chunk + 1 < layout.chunk_count) return layout.chunk_size;
  const std::uint64_t size = objects_[slot].size;
  return static_cast<std::uint32_t>(size -
                                    std::min(size, std::uint64_t{chunk} * layout.chunk_size));
}

void Store::describe(Slot slot, std::uint32_t chunk, Data& data) const {
  const StoredObject& object = objects_[slot];
  data.object = object.key;
  data.chunk = chunk;
  data.chunk_count = chunk_count(slot);
  data.size = size_of(slot, chunk);
  data.object_size = object.size;
  // A neighbour reads the period from the bytes; only virtual time needs it spelled out.
  if (!payloads_.real()) data.freshness = node_.config.catalog->freshness_of(object_of(object.key));
  data.served_by = ServedBy::cache;
}

std::optional<Store::Chunk> Store::peek(Slot slot, std::uint32_t chunk) {
  if (!payloads_.real()) return Chunk{};
  const auto wire = payloads_.peek(slot, chunk);
  if (!wire) return std::nullopt;
  return Chunk{*wire, config(last_tier(slot)).medium == MediumKind::file};
}

std::optional<Store::Chunk> Store::read_now(Slot slot, std::uint32_t chunk) {
  const TierId tier = last_tier(slot);
  if (config(tier).read_rate || servers_[tier].queue.is_busy()) return std::nullopt;
  return peek(slot, chunk);
}

void Store::read_later(Slot slot, std::uint32_t chunk, std::uint64_t ticket) {
  const TierId tier = last_tier(slot);
  auto& read = reads_.acquire();
  static_cast<Read&>(read) = {slot, chunk, tier, ticket};
  pin(slot);
  ++servers_[tier].open_reads;
  if (config(tier).read_rate || servers_[tier].queue.is_busy()) {
    servers_[tier].queue.add_read(size_of(slot, chunk), 1.0 / chunk_count(slot));
    enqueue(tier, {.read = read.handle()});
  } else {
    payloads_.read(slot, chunk, read.handle());
  }
}

void Store::charge_whole_read(Slot slot, TierId tier) {
  servers_[tier].queue.add_read(objects_[slot].size, 1);
  TierCounters& counters = node_.ledger_by_time().tiers[tier];
  counters.reads += node_.trains.chunks_in(objects_[slot].size, chunk_count(slot));
  counters.bytes_read += objects_[slot].size;
}

void Store::enqueue(TierId tier, TierQueue::Job job) {
  servers_[tier].queue.await(job);
  next_wake_ = std::min(next_wake_, servers_[tier].queue.next_ready());
}

void Store::set_rates(TierId tier, const std::optional<Rate>& read,
                      const std::optional<Rate>& write) {
  configs_.at(tier).read_rate = read;
  configs_[tier].write_rate = write;
  servers_[tier].queue.retime();
  find_next_ready();
}

Store::Server& Store::find_next_ready() {
  const auto ready = [](const Server& server) { return server.queue.next_ready(); };
  Server& first = *std::ranges::min_element(servers_, {}, ready);
  next_wake_ = ready(first);
  return first;
}

void Store::wake() {
  while (next_wake_ <= node_.now) {
    const TierQueue::Job job = find_next_ready().queue.pop();
    find_next_ready();
    if (job.victim == kNoSlot) {
      fetch(*reads_.find(job.read));
    } else {
      offer_again(job.victim);
    }
    settle();
  }
}

void Store::fetch(Pool<Read>::Item& read) {
  if (layouts_[read.slot].lost) {
    finish(read, std::nullopt);
  } else if (const auto chunk = peek(read.slot, read.chunk)) {
    finish(read, chunk);
  } else {
    payloads_.read(read.slot, read.chunk, read.handle());
  }
}

void Store::on_payload_read(std::uint64_t ticket, Bytes chunk) {
  Read& read = *reads_.find(ticket);
  if (!chunk.empty()) {
    finish(read, Chunk{chunk});
    return;
  }
  on_payload_lost(read.slot, payloads_.location(read.slot), Payloads::Loss::damaged);
  finish(read, std::nullopt);
}

void Store::finish(Read& read, std::optional<Chunk> chunk) {
  const Read done = read;
  reads_.release(read);
  --servers_[done.tier].open_reads;
  reader_->on_chunk(done.ticket, chunk);
  unpin(done.slot);
}

}  // namespace tiernet
