#pragma once

#include "node/policy/policy.hpp"
#include "node/policy/support/by_slot.hpp"

namespace tiernet::adaptive {

/// Learns whether requests refuse stale copies, and so what a copy that goes stale is good for.
class Staleness {
 public:
  void note_arrival(Slot slot, Duration freshness) {
    seconds_fresh_[slot] = static_cast<float>(to_seconds(freshness));
    matters_ = matters_ || freshness < kAlwaysFresh / 2;
  }
  [[nodiscard]] bool matters() const { return matters_; }

  /// A request has found a copy, and has taken it or gone on.
  void note_request(Time now, const StoredObject& copy, bool refused) {
    constexpr double kRemembered = 20;
    if (copy.fresh_until > now) return;
    refused_ += ((refused ? 1 : 0) - refused_) / kRemembered;
  }

  /// The share of an object's requests that its copy would answer. Each that does not renews it.
  [[nodiscard]] double usable(Slot slot, double requests_per_second) const {
    return 1 - refused_ / (1 + requests_per_second * seconds_fresh_[slot]);
  }

 private:
  BySlot<float> seconds_fresh_;
  bool matters_ = false;
  double refused_ = 0;
};

}  // namespace tiernet::adaptive
