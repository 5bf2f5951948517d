#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "node/model/ids.hpp"

// Which object goes into which tier of the virtual cache. Each function gives every object its
// tier, or kNoTier. Nothing is placed for a benefit of 0, and ties favour the earlier object.

namespace tiernet::vip {

/// The benefit of each object in each tier.
struct Benefits {
  std::size_t tiers = 0;
  std::vector<double> values;  ///< One row an object.

  [[nodiscard]] std::size_t objects() const { return tiers == 0 ? 0 : values.size() / tiers; }
};

/// The largest total benefit with at most `places[j]` objects in tier j, in about n log n.
std::vector<TierId> assign_exactly(const Benefits& benefits, std::span<const std::uint64_t> places);

/// The same where each benefit is `rates[j] * counts[k]`, which needs only a partial sort.
std::vector<TierId> assign_by_count(std::span<const double> counts, std::span<const double> rates,
                                    std::span<const std::uint64_t> places);

/// For objects of unequal size: by falling benefit for the space taken, which is not exact.
/// `space` is laid out like the benefits.
std::vector<TierId> assign_greedily(const Benefits& benefits, std::span<const std::uint64_t> space,
                                    std::span<const std::uint64_t> capacities);

}  // namespace tiernet::vip
