#pragma once

#include <cmath>
#include <cstdint>

#include "common/time.hpp"

namespace tiernet {

/// NFD's rule for congestion marks, after CoDel. The first mark comes when a queue has stood above
/// 64 KiB for 100 ms, and the one after the n-th comes 100 ms / sqrt(n + 1) later.
class CongestionMarker {
 public:
  /// Whether to mark a packet that finds `queued_bytes` ahead of it.
  bool marks(Time now, std::uint64_t queued_bytes) {
    if (queued_bytes <= kThresholdBytes) {
      *this = {};
      return false;
    }
    if (next_mark_ == kNever) next_mark_ = now + from_seconds(kIntervalSeconds);
    if (now < next_mark_) return false;
    next_mark_ += from_seconds(kIntervalSeconds / std::sqrt(++marks_ + 1));
    return true;
  }

 private:
  static constexpr std::uint64_t kThresholdBytes = 64 << 10;
  static constexpr double kIntervalSeconds = 0.1;

  Time next_mark_ = kNever;
  double marks_ = 0;
};

}  // namespace tiernet
