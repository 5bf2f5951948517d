#pragma once

// Declaration::source for the papers that several policies come from.

namespace tiernet {

inline constexpr const char* kVipPaper =
    "Mutlu and Yeh, \"Cost-aware Joint Caching and Forwarding in Networks with Heterogeneous "
    "Cache Resources\"";

inline constexpr const char* kHcmPaper =
    "Chao and Han, \"A Hierarchical Cache Architecture-Oriented Cache Management Scheme for "
    "Information-Centric Networking\"";

inline constexpr const char* kCrrpPaper =
    "Wang, Bi and Wu, \"CRRP: Cost-Based Replacement with Random Placement for En-Route Caching\"";

}  // namespace tiernet
