#pragma once

#include <cstddef>
#include <functional>
#include <utility>

#include "node/emulation/links.hpp"
#include "node/emulation/tier_servers.hpp"
#include "node/forwarder/fib.hpp"
#include "node/store/store.hpp"

namespace tiernet {

/// Plays a router's share of the scenario's faults, and of the routing that follows them.
class FaultScript {
 public:
  struct Targets {
    Links& links;
    TierServers& tiers;
    Store& store;
    FaceTable& faces;
    Fib& fib;
    /// Gets the end of each round of routing, and each change of a tier's rates.
    std::function<void(Change::Kind)> announce;
  };

  FaultScript(const EmulationConfig& config, Targets targets)
      : config_(config), targets_(std::move(targets)) {}

  /// Applies the changes up to `now`, and gives the time of the next.
  Time play_until(Time now);

 private:
  [[nodiscard]] bool healed_before_start(const Change& change) const;
  void apply(const Change& change);

  EmulationConfig config_;
  Targets targets_;
  std::size_t next_ = 0;
};

}  // namespace tiernet
