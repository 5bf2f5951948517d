#pragma once

#include <cstddef>
#include <utility>

#include <absl/container/flat_hash_map.h>

#include "node/model/ids.hpp"

namespace tiernet {

/// A bounded map by object. It remembers at least the `capacity` objects written most recently,
/// and at most twice as many.
template <class T>
class RecentMap {
 public:
  explicit RecentMap(std::size_t capacity) : capacity_(capacity) {}

  T& operator[](ObjectKey object) {
    if (young_.size() >= capacity_ && !young_.contains(object)) old_ = std::exchange(young_, {});
    const auto [entry, added] = young_.try_emplace(object);
    if (added && !old_.empty()) {
      if (auto earlier = old_.extract(object)) entry->second = std::move(earlier.mapped());
    }
    return entry->second;
  }

  [[nodiscard]] const T* find(ObjectKey object) const {
    if (const auto entry = young_.find(object); entry != young_.end()) return &entry->second;
    if (old_.empty()) return nullptr;
    const auto entry = old_.find(object);
    return entry == old_.end() ? nullptr : &entry->second;
  }

  T* find(ObjectKey object) { return const_cast<T*>(std::as_const(*this).find(object)); }

  void erase(ObjectKey object) {
    if (young_.erase(object) == 0) old_.erase(object);
  }

 private:
  std::size_t capacity_;
  absl::flat_hash_map<ObjectKey, T> young_;
  absl::flat_hash_map<ObjectKey, T> old_;
};

}  // namespace tiernet
