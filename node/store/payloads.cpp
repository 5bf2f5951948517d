#include "node/store/payloads.hpp"

namespace tiernet {

bool Payloads::write(Slot slot, const ObjectLabel& label, TierId tier,
                     std::span<const Bytes> chunks) {
  const auto blob = media_[tier]->write(label, chunks);
  if (!blob) return false;
  Place& place = places_[slot];
  if (place.tier != kNoTier) media_[place.tier]->release(place.blob);
  place = {.blob = *blob, .tier = tier};
  return true;
}

bool Payloads::move(Slot slot, const ObjectLabel& label, TierId tier) {
  const std::uint32_t chunk_count = label.chunk_count;
  Place& place = places_[slot];
  if (place.destination != kNoTier) {
    place.destination = tier;
    if (place.tier == tier) end_move(*move_of_.at(slot));
    return true;
  }
  if (place.tier == tier) return true;

  at_hand_.clear();
  for (std::uint32_t chunk = 0; chunk < chunk_count; ++chunk) {
    const auto bytes = peek(slot, chunk);
    if (!bytes) break;
    at_hand_.push_back(*bytes);
  }
  if (at_hand_.size() == chunk_count) return write(slot, label, tier, at_hand_);

  auto& move = moves_.acquire();
  move.slot = slot;
  move.label = label;
  move.buffer.reset(chunk_count);
  move_of_[slot] = &move;
  place.destination = tier;
  for (std::uint32_t chunk = 0; chunk < chunk_count; ++chunk) {
    if (const auto bytes = peek(slot, chunk)) {
      move.buffer.add(chunk, *bytes);
    } else {
      start_read(slot, chunk, {move.handle(), chunk});
    }
  }
  return true;
}

void Payloads::release(Slot slot) {
  Place& place = places_[slot];
  if (place.destination != kNoTier) end_move(*move_of_.at(slot));
  if (place.tier != kNoTier) media_[place.tier]->release(place.blob);
  place = {};
}

std::optional<Bytes> Payloads::peek(Slot slot, std::uint32_t chunk) {
  const Place& place = places_[slot];
  return media_[place.tier]->peek(place.blob, chunk);
}

void Payloads::read(Slot slot, std::uint32_t chunk, std::uint64_t ticket) {
  start_read(slot, chunk, {.ticket = ticket});
}

void Payloads::start_read(Slot slot, std::uint32_t chunk, const Read& read) {
  auto& started = reads_.acquire();
  static_cast<Read&>(started) = read;
  const Place& place = places_[slot];
  media_[place.tier]->read(place.blob, chunk, started.handle());
}

void Payloads::complete(std::uint64_t ticket, Bytes chunk) {
  Read* found = reads_.find(ticket);
  if (found == nullptr) return;
  const Read read = *found;
  reads_.release(*found);
  if (!read.chunk_of_move) {
    listener_.on_payload_read(read.ticket, chunk);
  } else if (Move* move = moves_.find(read.ticket)) {
    continue_move(*move, *read.chunk_of_move, chunk);
  }
}

void Payloads::continue_move(Move& move, std::uint32_t chunk, Bytes bytes) {
  const Slot slot = move.slot;
  const Place place = places_[slot];
  if (bytes.empty()) {
    end_move(move);
    listener_.on_payload_lost(slot, place.tier, Loss::damaged);
    return;
  }
  move.buffer.add(chunk, bytes);
  if (!move.buffer.complete()) return;
  const bool written = write(slot, move.label, place.destination, move.buffer.chunks());
  end_move(move);
  if (!written) listener_.on_payload_lost(slot, place.destination, Loss::refused);
}

void Payloads::end_move(Move& move) {
  places_[move.slot].destination = kNoTier;
  move_of_.erase(move.slot);
  move.buffer.trim();
  moves_.release(move);
}

}  // namespace tiernet
