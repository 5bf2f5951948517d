#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <span>

#include "common/prefetch.hpp"
#include "orchestrator/scenario/workload/object_names.hpp"

namespace tiernet::input {

/// Looks numbers up some rows before they are needed, many at once, so that their waits for memory
/// overlap.
class NameLookahead {
 public:
  explicit NameLookahead(const ObjectNames& names) : names_(names) {}

  /// Also starts to load the objects' entries in `beside`.
  void expect(std::span<const std::uint64_t> numbers, std::span<const std::uint64_t> beside = {}) {
    for (const std::uint64_t number : numbers) names_.index_.prefetch(scramble(number));
    for (const std::uint64_t number : numbers) {
      const auto likely = names_.index_.find(scramble(number), [](ObjectId) { return true; });
      if (!likely) continue;
      likely_[place_of(number)] = *likely;
      prefetch(&names_.keys_[*likely]);
      if (*likely < beside.size()) prefetch(&beside[*likely]);
    }
  }

  /// Nothing if the name was not expected, or has been forgotten since.
  [[nodiscard]] std::optional<ObjectId> recall(const ObjectName& name) const {
    const ObjectId id = likely_[place_of(name.number)];
    const bool is_right = name.text.empty() && names_.texts_.empty() && id < names_.keys_.size() &&
                          names_.keys_[id] == name.number;
    return is_right ? std::optional(id) : std::nullopt;
  }

 private:
  static constexpr int kPlaceBits = 10;

  static std::size_t place_of(std::uint64_t number) {
    return number * 0x9e3779b97f4a7c15 >> (64 - kPlaceBits);
  }

  const ObjectNames& names_;
  std::array<ObjectId, 1 << kPlaceBits> likely_{};
};

}  // namespace tiernet::input
