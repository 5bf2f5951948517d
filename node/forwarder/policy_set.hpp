#pragma once

#include <vector>

#include "node/policy/policy.hpp"

namespace tiernet {

/// The policies of one router. The forwarder never knows which they are.
struct PolicySet {
  CachePolicy* cache = nullptr;
  PlacementPolicy* placement = nullptr;
  ForwardingPolicy* forwarding = nullptr;
  /// Those three, then their shared parts: all who get the common hooks.
  std::vector<Policy*> all;
};

}  // namespace tiernet
