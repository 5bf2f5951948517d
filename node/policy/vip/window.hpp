#pragma once

#include <cstdint>
#include <utility>
#include <vector>

#include <absl/container/flat_hash_map.h>

#include "common/ring.hpp"

namespace tiernet::vip {

/// Sums by key over the last few slots. Its work and memory follow what was added in them.
template <class Key>
class Window {
 public:
  using Amounts = std::vector<std::pair<Key, double>>;

  explicit Window(std::size_t slots) : length_(slots) {}

  /// Adds a slot, drops the oldest if there are too many, and tells `changed` of each key touched.
  template <class Changed>
  void advance(Amounts amounts, Changed changed) {
    for (const auto& [key, amount] : amounts) {
      Sum& sum = sums_[key];
      sum.value += amount;
      ++sum.terms;
      changed(key, sum.value);
    }
    slots_.push(std::move(amounts));
    if (slots_.size() <= length_) return;
    for (const auto& [key, amount] : slots_.pop()) {
      const auto entry = sums_.find(key);
      Sum& sum = entry->second;
      sum.value = --sum.terms == 0 ? 0 : sum.value - amount;
      changed(key, sum.value);
      if (sum.terms == 0) sums_.erase(entry);
    }
  }

  [[nodiscard]] double sum(const Key& key) const {
    const auto entry = sums_.find(key);
    return entry == sums_.end() ? 0 : entry->second.value;
  }
  [[nodiscard]] std::size_t slots() const { return slots_.size(); }

 private:
  struct Sum {
    double value = 0;
    std::uint32_t terms = 0;
  };

  std::size_t length_;
  Ring<Amounts> slots_;
  absl::flat_hash_map<Key, Sum> sums_;
};

}  // namespace tiernet::vip
