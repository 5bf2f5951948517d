#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include <absl/container/flat_hash_map.h>

#include "common/pool.hpp"
#include "node/model/ports.hpp"
#include "node/model/tiers.hpp"
#include "node/policy/support/by_slot.hpp"
#include "node/store/chunk_buffer.hpp"

namespace tiernet {

/// Knows which medium holds the bytes of each object, and moves them between media. An object
/// belongs to its new tier from the decision on; until its bytes have followed, they are read
/// where they were.
class Payloads {
 public:
  enum class Loss : std::uint8_t { damaged, refused };

  class Listener {
   public:
    virtual ~Listener() = default;
    /// The outcome of read(). No bytes if the chunk is damaged.
    virtual void on_payload_read(std::uint64_t ticket, Bytes chunk) = 0;
    /// A move that had to wait for a device has failed, through the fault of `tier`.
    virtual void on_payload_lost(Slot slot, TierId tier, Loss loss) = 0;
  };

  Payloads(std::vector<Medium*> media, Listener& listener)
      : media_(std::move(media)), listener_(listener) {}

  /// False in virtual time, where no other member may be called.
  [[nodiscard]] bool real() const { return !media_.empty(); }
  [[nodiscard]] Medium& medium(TierId tier) const { return *media_[tier]; }

  /// These two give false if the medium refuses at once.
  bool write(Slot slot, const ObjectLabel& label, TierId tier, std::span<const Bytes> chunks);
  bool move(Slot slot, const ObjectLabel& label, TierId tier);
  /// For bytes that an earlier run left.
  void locate(Slot slot, TierId tier, Medium::Blob blob) { places_[slot] = {blob, tier}; }
  void release(Slot slot);

  [[nodiscard]] TierId location(Slot slot) const { return places_[slot].tier; }
  /// Of the bytes that peek() gives.
  [[nodiscard]] PayloadOwner owner(Slot slot) const {
    return {PayloadOwner::Kind::tier, places_[slot].tier, places_[slot].blob};
  }
  std::optional<Bytes> peek(Slot slot, std::uint32_t chunk);
  void read(Slot slot, std::uint32_t chunk, std::uint64_t ticket);
  /// A medium has finished a read.
  void complete(std::uint64_t ticket, Bytes chunk);

 private:
  struct [[gnu::packed]] Place {
    Medium::Blob blob = 0;
    TierId tier = kNoTier;
    TierId destination = kNoTier;  ///< While a move is under way.
  };
  struct Move {
    Slot slot = 0;
    ObjectLabel label;
    ChunkBuffer buffer;
  };
  struct Read {
    std::uint64_t ticket = 0;  ///< The listener's, or the handle of a Move.
    std::optional<std::uint32_t> chunk_of_move;
  };

  void start_read(Slot slot, std::uint32_t chunk, const Read& read);
  void continue_move(Move& move, std::uint32_t chunk, Bytes bytes);
  void end_move(Move& move);

  std::vector<Medium*> media_;
  Listener& listener_;
  BySlot<Place> places_;
  Pool<Move> moves_;
  absl::flat_hash_map<Slot, Move*> move_of_;
  Pool<Read> reads_;
  std::vector<Bytes> at_hand_;
};

}  // namespace tiernet
