#include "node/forwarder/name_index.hpp"

#include "node/wire/foreign.hpp"

namespace tiernet {

[[gnu::noinline]] void NameIndex::add(Bytes name, ObjectKey object) {
  if (store_.find_readable(object) == kNoSlot) return;
  if (!names_.try_emplace({name.begin(), name.end()}, object).second) return;
  for (int looks = 0; looks < 3 && !names_.empty(); ++looks) {
    if (hand_ == names_.end()) hand_ = names_.begin();
    hand_ = store_.find_readable(hand_->second) != kNoSlot ? std::next(hand_) : names_.erase(hand_);
  }
}

void NameIndex::add_name_of(Bytes data, ObjectKey object) { add(wire::name_of_data(data), object); }

bool NameIndex::confirm_name(const Interest& interest, ObjectKey object, Bytes copy) {
  if (!wire::answers(copy, interest.name, interest.can_be_prefix)) return false;
  // What a kept tier had at the start is known by its key alone, unless the driver named it.
  add_name_of(copy, object);
  return true;
}

NameIndex::Names::iterator NameIndex::forget(Names::iterator name) {
  if (hand_ == name) ++hand_;
  return names_.erase(name);
}

std::optional<ObjectKey> NameIndex::first_under(Bytes prefix, Time fresh_at) {
  constexpr int kMostStale = 256;
  const std::string start(prefix.begin(), prefix.end());
  auto name = names_.lower_bound(start);
  for (int stale = 0; stale < kMostStale && name != names_.end();) {
    if (!name->first.starts_with(start)) break;
    if (const Slot slot = store_.find_readable(name->second); slot != kNoSlot) {
      if (store_[slot].fresh_until > fresh_at) return name->second;
      ++name;
      ++stale;
    } else {
      name = forget(name);
    }
  }
  return std::nullopt;
}

}  // namespace tiernet
