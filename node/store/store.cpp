// The store's index: what is admitted, evicted and forgotten.
#include "node/store/store.hpp"

#include <algorithm>
#include <stdexcept>

namespace tiernet {

Store::Store(NodeState& node, std::vector<Medium*> media)
    : node_(node), payloads_(std::move(media), *this), recovered_(node.config.tiers) {
  for (const TierConfig& tier : configs_) {
    servers_.push_back({TierQueue(node, count(), tier)});
    levels_.push_back({.config = &tier});
  }
  if (payloads_.real()) recover();
}

void Store::connect(CachePolicy& policy, Reader& reader) {
  policy_ = &policy;
  reader_ = &reader;
}

bool Store::could_hold_anywhere(std::uint64_t size) const {
  for (TierId tier = 0; tier < count(); ++tier) {
    if (could_hold(tier, size)) return true;
  }
  return false;
}

[[gnu::flatten]] void Store::offer(const Arrival& arrival) {
  if (find(arrival.object)) return;
  if (!recovered_.empty()) drop_recovered(arrival.object);
  const Slot slot =
      allocate({arrival.object, arrival.size, arrival.chunk_count, arrival.chunk_size},
               node_.now + arrival.freshness, arrival.unsolicited);
  arriving_ = arrival.chunks;
  consult_policy(
      {node_.now, slot, arrival.object, arrival.size, std::nullopt, arrival.fields, arrival.from});
  settle();
}

void Store::offer_again(Slot slot) {
  static const Fields no_fields;
  const StoredObject& object = objects_[slot];
  if (layouts_[slot].lost) {
    unpin(slot);
    return;
  }
  // The object may have arrived anew while this copy waited to be read. The move goes on.
  if (const auto newer = find(object.key)) {
    objects_[slot].fresh_until = objects_[*newer].fresh_until;
    ++node_.ledger_by_time().tiers[objects_[*newer].tier].evictions;
    take_out(*newer);
    unpin(*newer);
  }
  consult_policy({node_.now, slot, object.key, object.size, last_tier(slot), no_fields});
}

void Store::consult_policy(const Offer& offer) {
  on_offer_ = offer.slot;
  policy_->on_offer(offer);
  arriving_ = {};
  if (std::exchange(on_offer_, kNoSlot) != kNoSlot) {
    unpin(offer.slot);
  } else if (layouts_[offer.slot].lost && objects_[offer.slot].tier != kNoTier) {
    take_out(offer.slot);
    unpin(offer.slot);
  }
}

[[gnu::flatten]] void Store::admit(Slot slot, TierId tier) {
  if (slot != on_offer_ || tier >= count() || !has_room(tier, objects_[slot].size)) {
    throw std::logic_error("a cache policy admitted an object that is not on offer or has no room");
  }
  on_offer_ = kNoSlot;
  StoredObject& object = objects_[slot];
  Layout& layout = layouts_[slot];
  const TierId source = std::exchange(layout.last_tier, tier);
  object.tier = tier;
  index_.insert(slot, objects_);
  Level& level = levels_[tier];
  level.used += level.config->capacity.cost(object.size);
  level.bytes += object.size;
  ++level.objects;
  if (!recovered_.empty()) {
    const bool was_recovered = recovered_.find(object.key) == slot;
    drop_recovered(object.key);
    make_room_among_recovered(tier);
    if (was_recovered && source == tier) return;  // Its bytes are in place already.
  }

  if (servers_[tier].failed) {
    layout.lost = true;
  } else if (payloads_.real()) {
    layout.lost = source == kNoTier ? !payloads_.write(slot, label_of(slot), tier, arriving_)
                                    : !payloads_.move(slot, label_of(slot), tier);
  }
  if (layout.lost) {
    // The policy learns of it when its hook has returned.
    ++node_.ledger_by_time().tiers[tier].writes_refused;
    return;
  }
  if (source != kNoTier && !config(source).read_on_evict) charge_whole_read(slot, source);
  servers_[tier].queue.add_write(object.size);
  count_admission(slot, tier);
}

void Store::count_admission(Slot slot, TierId tier) {
  const std::uint64_t size = objects_[slot].size;
  TierCounters& counters = node_.ledger_by_time().tiers[tier];
  ++counters.admissions;
  counters.bytes_written += size;
  Sample& sample = node_.sample();
  (config(tier).medium == MediumKind::file ? sample.file_bytes_written
                                           : sample.memory_bytes_written) += size;
}

void Store::evict(Slot slot) {
  expel(slot);
  const TierId tier = last_tier(slot);
  // A victim that waits keeps its bytes, so only so many may.
  if (config(tier).read_on_evict && config(tier).read_rate &&
      servers_[tier].queue.jobs() < node_.config.limits.tier_queue) {
    enqueue(tier, {.victim = slot});
  } else {
    victims_.push(slot);
  }
}

[[gnu::flatten]] void Store::drop(Slot slot) {
  expel(slot);
  unpin(slot);
}

void Store::expel(Slot slot) {
  if (slot >= objects_.size() || objects_[slot].tier == kNoTier) {
    throw std::logic_error("a policy evicted an object that no tier holds");
  }
  const TierId tier = objects_[slot].tier;
  ++node_.ledger_by_time().tiers[tier].evictions;
  if (config(tier).read_on_evict) charge_whole_read(slot, tier);
  take_out(slot);
}

void Store::take_out(Slot slot) {
  StoredObject& object = objects_[slot];
  const TierId tier = std::exchange(object.tier, kNoTier);
  index_.erase(slot, objects_);
  Level& level = levels_[tier];
  level.used -= level.config->capacity.cost(object.size);
  level.bytes -= object.size;
  --level.objects;
  policy_->on_leave(slot, tier);
}

void Store::on_payload_lost(Slot slot, TierId tier, Payloads::Loss loss) {
  if (layouts_[slot].lost) return;
  layouts_[slot].lost = true;
  TierCounters& counters = node_.ledger_by_time().tiers[tier];
  ++(loss == Payloads::Loss::damaged ? counters.damaged : counters.writes_refused);
  if (objects_[slot].tier == kNoTier) {
    if (recovered_.find(objects_[slot].key) == slot) drop_recovered(objects_[slot].key);
    return;
  }
  take_out(slot);
  unpin(slot);
}

void Store::slow_tier(TierId tier, Rate rate) { set_rates(tier, rate, rate); }

void Store::fail_tier(TierId tier) {
  servers_.at(tier).failed = true;
  servers_[tier].queue.abandon();
  find_next_ready();
  for (Slot slot = 0; slot < layouts_.size(); ++slot) {
    if (layouts_[slot].holders > 0 && last_tier(slot) == tier) {
      on_payload_lost(slot, tier, Payloads::Loss::damaged);
    }
  }
}

void Store::heal_tier(TierId tier) {
  servers_.at(tier).failed = false;
  set_rates(tier, node_.config.tiers[tier].read_rate, node_.config.tiers[tier].write_rate);
}

void Store::refresh(Slot slot, Duration freshness, bool unsolicited) {
  StoredObject& object = objects_[slot];
  object.fresh_until = node_.now + freshness;
  object.unsolicited = object.unsolicited && unsolicited;
  policy_->on_refresh(node_.now, slot);
}

ObjectLabel Store::label_of(Slot slot) const {
  return {objects_[slot].key, objects_[slot].size, chunk_count(slot), layouts_[slot].chunk_size};
}

Slot Store::allocate(const ObjectLabel& label, Time fresh_until, bool unsolicited) {
  if (free_slots_.empty()) {
    free_slots_.push_back(static_cast<Slot>(objects_.size()));
    objects_.emplace_back();
    layouts_.emplace_back();
  }
  const Slot slot = free_slots_.back();
  free_slots_.pop_back();
  constexpr std::uint64_t kSizeMask = (std::uint64_t{1} << StoredObject::kSizeBits) - 1;
  objects_[slot] = {label.key, fresh_until, label.size & kSizeMask, kNoTier, unsolicited};
  layouts_[slot] = {.chunk_count = label.chunk_count, .chunk_size = label.chunk_size, .holders = 1};
  return slot;
}

void Store::unpin(Slot slot) {
  if (--layouts_[slot].holders > 0) return;
  if (payloads_.real()) payloads_.release(slot);
  free_slots_.push_back(slot);
}

void Store::end_warmup() {
  if (!payloads_.real()) return;
  for (TierId tier = 0; tier < count(); ++tier) {
    node_.ledger(Purpose::warmup).devices[tier] = payloads_.medium(tier).device_counters();
  }
}

void Store::update_report() {
  NodeReport& report = node_.report;
  for (TierId tier = 0; tier < count(); ++tier) {
    report.tiers[tier] = {objects(tier) + recovered_.objects(tier),
                          levels_[tier].bytes + recovered_.bytes(tier), servers_[tier].open_reads};
    servers_[tier].queue.update_report();
    if (!payloads_.real()) continue;
    const Medium& medium = payloads_.medium(tier);
    report.tiers[tier].io = medium.io_description();

    DeviceCounters& warmup = report.ledger(Purpose::warmup).devices[tier];
    DeviceCounters& measured = report.ledger(Purpose::measured).devices[tier];
    const DeviceCounters total = medium.device_counters();
    if (node_.now < report.measured_from) warmup = total;
    for (const auto& member : DeviceCounters::kMembers) {
      measured.*member.value = total.*member.value - warmup.*member.value;
    }
  }
}

}  // namespace tiernet
