#pragma once

#include <algorithm>

namespace tiernet::adaptive {

/// Passes over a tier that refuses writes, because it has failed or cannot keep up. Each refusal in
/// a row doubles the pause.
class Backoff {
 public:
  /// Whether to pass over the tier for this offer.
  bool pauses() {
    if (offers_to_skip_ == 0) return false;
    --offers_to_skip_;
    return true;
  }

  void note_write(bool taken) {
    offers_to_skip_ = pause_ = taken ? 0 : std::min(2 * pause_ + 1, kLongestPause);
  }

 private:
  static constexpr int kLongestPause = 63;

  int pause_ = 0;
  int offers_to_skip_ = 0;
};

}  // namespace tiernet::adaptive
