#pragma once

#include <cstddef>
#include <cstdint>
#include <span>

namespace tiernet::dpa {

/// A router that missed, and what a copy there would be worth.
struct Candidate {
  double rate = 0;  ///< Of requests for the object; 0 leaves the router out.
  double cost = 0;  ///< Of the links from the serving node.
  double loss = 0;  ///< The savings of what it would evict.
};

struct Choice {
  std::uint64_t routers = 0;  ///< Bit i stands for candidate i.
  double gain = 0;
};

inline constexpr std::size_t kMostCandidates = 64;

/// The routers whose copies save the most, net of what they evict. `path` runs from the serving
/// node down, and has at most kMostCandidates.
Choice choose(std::span<const Candidate> path);

}  // namespace tiernet::dpa
