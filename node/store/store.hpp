#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "common/pool.hpp"
#include "common/prefetch.hpp"
#include "common/ring.hpp"
#include "node/model/node_state.hpp"
#include "node/model/tiers.hpp"
#include "node/policy/policy.hpp"
#include "node/policy/support/slot_index.hpp"
#include "node/store/arrival.hpp"
#include "node/store/payloads.hpp"
#include "node/store/recovered_objects.hpp"
#include "node/store/tier_queue.hpp"

namespace tiernet {

/// The index of cached objects. It carries out the cache policy's decisions, and has each tier's
/// TierQueue time them.
class Store final : public Tiers, private Payloads::Listener {
 public:
  struct Chunk {
    Bytes wire;
    bool from_write_buffer = false;
  };

  class Reader {
   public:
    virtual ~Reader() = default;
    /// The outcome of read_later(): nothing if the object was damaged, and is now gone.
    virtual void on_chunk(std::uint64_t ticket, std::optional<Chunk> chunk) = 0;
  };

  Store(NodeState& node, std::vector<Medium*> media);
  void connect(CachePolicy& policy, Reader& reader);

  [[nodiscard]] std::optional<Slot> find(ObjectKey key) const override {
    const Slot slot = index_.find(key, objects_);
    return slot == kNoSlot ? std::nullopt : std::optional(slot);
  }
  void prefetch_bucket(ObjectKey key) const { index_.prefetch_bucket(key); }
  void prefetch_record(ObjectKey key) const {
    const Slot slot = index_.prefetch_first(key, objects_);
    if (slot != kNoSlot) prefetch(&layouts_[slot]);
  }
  [[nodiscard]] Duration backlog(TierId tier) const override;
  void admit(Slot slot, TierId tier) override;
  void evict(Slot slot) override;
  void drop(Slot slot) override;

  [[nodiscard]] bool could_hold_anywhere(std::uint64_t size) const;
  /// Puts an object to the cache policy, unless it is held already.
  void offer(const Arrival& arrival);
  /// The copy that can answer a request: one that the policy holds, or a recovered one.
  [[nodiscard]] std::optional<Slot> find_readable(ObjectKey key) const {
    const auto held = find(key);
    return held || recovered_.empty() ? held : recovered_.find(key);
  }
  /// Tells the policy of a request served from `slot`, which the caller has pinned. Gives the slot
  /// if the policy holds it.
  std::optional<Slot> note_hit(const Request& request, Slot slot);
  /// In virtual time, takes over what the router that ran before had in its kept tiers.
  void inherit(const Store& before);
  /// Data has arrived for an object that is held.
  void refresh(Slot slot, Duration freshness, bool unsolicited);

  /// A pinned object can still be read after it has left the cache.
  void pin(Slot slot) { ++layouts_[slot].holders; }
  void unpin(Slot slot);

  [[nodiscard]] std::uint32_t chunk_count(Slot slot) const { return layouts_[slot].chunk_count; }
  /// Whether there is such a chunk, and no damage has been found in the object.
  [[nodiscard]] bool has_chunk(Slot slot, std::uint32_t chunk) const {
    return chunk < chunk_count(slot) && !layouts_[slot].lost;
  }
  /// The tier that a read of the object is charged to.
  [[nodiscard]] TierId last_tier(Slot slot) const { return layouts_[slot].last_tier; }
  [[nodiscard]] bool accepts_reads(Slot slot) const {
    return servers_[last_tier(slot)].open_reads < node_.config.limits.tier_queue &&
           layouts_[slot].holders < 1 << (kHolderBits - 1);
  }
  /// Sets the members of `data` that describe the chunk, all but its bytes.
  void describe(Slot slot, std::uint32_t chunk, Data& data) const;
  /// The chunk, if it needs no wait for a rate or a device.
  std::optional<Chunk> read_now(Slot slot, std::uint32_t chunk);
  /// The Reader gets the outcome, never from within this call.
  void read_later(Slot slot, std::uint32_t chunk, std::uint64_t ticket);
  void complete_read(std::uint64_t ticket, Bytes chunk) { payloads_.complete(ticket, chunk); }

  /// Offers again what has been evicted.
  void settle() {
    while (!victims_.empty()) offer_again(victims_.pop());
    if (requested_recovered_ != kNoSlot) offer_recovered();
  }
  void wake();
  [[nodiscard]] Time next_wake() const { return next_wake_; }
  /// Books all that the devices have done so far to the warm-up.
  void end_warmup();
  void update_report();

  // Faults. A failed tier loses what it holds and its queue, and refuses every write until it
  // heals.
  void slow_tier(TierId tier, Rate rate);
  void fail_tier(TierId tier);
  void heal_tier(TierId tier);

 private:
  static constexpr int kHolderBits = 23;

  /// Every object has one, so it is packed.
  struct Layout {
    std::uint32_t chunk_count = 0;
    std::uint32_t chunk_size = 0;
    std::uint32_t holders : kHolderBits = 0;  ///< Pins, and one while it is in a tier or on offer.
    bool lost : 1 = false;
    TierId last_tier = kNoTier;
  };
  struct Read {
    Slot slot = 0;
    std::uint32_t chunk = 0;
    TierId tier = 0;
    std::uint64_t ticket = 0;
  };
  struct Server {
    TierQueue queue;
    std::uint32_t open_reads = 0;
    bool failed = false;
  };

  void on_payload_read(std::uint64_t ticket, Bytes chunk) override;
  void on_payload_lost(Slot slot, TierId tier, Payloads::Loss loss) override;

  Slot allocate(const ObjectLabel& label, Time fresh_until, bool unsolicited);
  [[nodiscard]] ObjectLabel label_of(Slot slot) const;
  void consult_policy(const Offer& offer);
  void offer_again(Slot slot);
  void take_out(Slot slot);
  /// Counts an eviction, and takes the object out.
  void expel(Slot slot);
  void count_admission(Slot slot, TierId tier);

  // store_recovery.cpp
  void recover();
  /// False if it has no place. Later objects push out earlier ones.
  bool add_recovered(const ObjectLabel& label, TierId tier, std::optional<Medium::Blob> blob);
  void offer_recovered();
  void drop_recovered(ObjectKey key);
  void make_room_among_recovered(TierId tier);

  // store_timing.cpp
  [[nodiscard]] std::uint32_t size_of(Slot slot, std::uint32_t chunk) const;
  [[nodiscard]] std::optional<Chunk> peek(Slot slot, std::uint32_t chunk);
  void charge_whole_read(Slot slot, TierId tier);
  void enqueue(TierId tier, TierQueue::Job job);
  void set_rates(TierId tier, const std::optional<Rate>& read, const std::optional<Rate>& write);
  /// The tier whose job is ready first. It also sets the next wake-up.
  Server& find_next_ready();
  void fetch(Pool<Read>::Item& read);
  void finish(Read& read, std::optional<Chunk> chunk);

  NodeState& node_;
  std::vector<TierConfig> configs_ = node_.config.tiers;  ///< With the rates that faults set.
  CachePolicy* policy_ = nullptr;
  Reader* reader_ = nullptr;
  Payloads payloads_;

  SlotIndex index_;
  std::vector<Layout> layouts_;
  std::vector<Slot> free_slots_;

  Slot on_offer_ = kNoSlot;
  std::span<const Bytes> arriving_;  ///< The bytes of the object on offer, if it is new.
  Ring<Slot> victims_;
  RecoveredObjects recovered_;
  Slot requested_recovered_ = kNoSlot;

  std::vector<Server> servers_;
  Pool<Read> reads_;
  Time next_wake_ = kNever;
};

}  // namespace tiernet
