// What the store does with the objects that a kept tier had when the router started.
#include <algorithm>

#include "node/store/store.hpp"

namespace tiernet {
namespace {

/// The catalog may have changed since the object was stored.
bool is_current(const ObjectLabel& label, const CatalogConfig& catalog) {
  if (!in_catalog(label.key)) return true;
  return object_of(label.key) < catalog.objects &&
         label.size == catalog.size_of(object_of(label.key)) &&
         label.chunk_size == std::min(label.size, catalog.chunk_size);
}

}  // namespace

void Store::recover() {
  for (TierId tier = 0; tier < count(); ++tier) {
    Medium& medium = payloads_.medium(tier);
    for (const auto& [label, blob] : medium.take_recovered()) {
      if (!add_recovered(label, tier, blob)) medium.release(blob);
    }
  }
}

void Store::inherit(const Store& before) {
  for (Slot slot = 0; slot < before.objects_.size(); ++slot) {
    const TierId tier = before.last_tier(slot);
    if (before.find_readable(before[slot].key) == slot && config(tier).keep &&
        !servers_[tier].failed) {
      add_recovered(before.label_of(slot), tier, std::nullopt);
    }
  }
}

bool Store::add_recovered(const ObjectLabel& label, TierId tier, std::optional<Medium::Blob> blob) {
  if (!could_hold(tier, label.size) || !is_current(label, *node_.config.catalog)) return false;
  drop_recovered(label.key);
  // Nobody knows how long the router was down, so the object is stale.
  const Slot slot = allocate(label, Time::zero(), false);
  layouts_[slot].last_tier = tier;
  if (blob) payloads_.locate(slot, tier, *blob);
  recovered_.add(label.key, slot, tier, label.size);
  make_room_among_recovered(tier);
  return true;
}

std::optional<Slot> Store::note_hit(const Request& request, Slot slot) {
  if (objects_[slot].tier != kNoTier) {
    policy_->on_hit(request, slot);
    return slot;
  }
  pin(slot);
  requested_recovered_ = slot;
  return std::nullopt;
}

void Store::offer_recovered() {
  const Slot slot = std::exchange(requested_recovered_, kNoSlot);
  const StoredObject& object = objects_[slot];
  if (recovered_.find(object.key) != slot) {
    unpin(slot);
    return;
  }
  const Fields no_fields;
  consult_policy({node_.now, slot, object.key, object.size, std::nullopt, no_fields});
  settle();
}

void Store::drop_recovered(ObjectKey key) {
  if (const auto slot = recovered_.remove(key)) unpin(*slot);
}

void Store::make_room_among_recovered(TierId tier) {
  while (used(tier) + recovered_.used(tier) > config(tier).capacity.amount) {
    drop_recovered(recovered_.oldest(tier));
  }
}

}  // namespace tiernet
