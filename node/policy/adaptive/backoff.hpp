#pragma once

#include <algorithm>
#include <utility>

#include "common/time.hpp"
#include "node/model/tiers.hpp"

namespace tiernet::adaptive {

/// Passes over a tier that refuses writes, because it has failed or cannot keep up. An object that
/// leaves the instant it came was refused, and each refusal in a row doubles the pause.
class Backoff {
 public:
  /// Whether to pass over the tier for this offer.
  bool pauses() {
    if (offers_to_skip_ == 0) return false;
    --offers_to_skip_;
    return true;
  }

  /// Before the victims leave, so that none is taken for a refusal.
  void prepare_admission() {
    if (std::exchange(newest_, kNoSlot) != kNoSlot) pause_ = 0;
  }
  void note_admission(Time now, Slot slot) {
    newest_ = slot;
    admitted_ = now;
  }

  void note_leaving(Time now, Slot slot) {
    if (slot != newest_ || now != admitted_) return;
    newest_ = kNoSlot;
    offers_to_skip_ = pause_ = std::min(2 * pause_ + 1, kLongestPause);
  }

 private:
  static constexpr int kLongestPause = 63;

  Slot newest_ = kNoSlot;
  Time admitted_{};
  int pause_ = 0;
  int offers_to_skip_ = 0;
};

}  // namespace tiernet::adaptive
