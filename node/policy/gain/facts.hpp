#pragma once

#include <cstdint>

// What these policies must be told about the network, as entries of RouterConfig::facts.

namespace tiernet::gain {

/// For each path from this node: the OriginId, the number of faces, and the faces. An origin's
/// paths are in order of weight.
inline constexpr const char* kCandidatePathsFact = "candidate-paths";
/// The node's place in the order of the nodes. Asking for it also asks that every node run the
/// policy, since a probe ends at one that does not.
inline constexpr const char* kProbeOrderFact = "probe-order";
/// For each object that `static` holds: its ObjectKey, and the chance that it is held.
inline constexpr const char* kPlacementFact = "placement";

struct CandidateLimits {
  std::uint32_t paths = 10;
  double stretch = 4;  ///< No path weighs more than this many times the lightest.
};

}  // namespace tiernet::gain
