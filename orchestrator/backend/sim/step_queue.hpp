#pragma once

#include <cstdint>
#include <vector>

#include <absl/numeric/int128.h>

#include "common/time.hpp"
#include "orchestrator/backend/sim/event_queue.hpp"

namespace tiernet {

/// Gives steps by time, and those of one time in the order they came. The heap moves only their
/// keys, which are small and compare without a branch.
template <class Step>
class StepQueue {
 public:
  [[nodiscard]] Time next_time() const {
    return keys_.empty() ? kNever : Time(static_cast<Time::rep>(absl::Uint128High64(keys_.top())));
  }

  void push(Time time, const Step& step) {
    std::uint64_t place = steps_.size();
    if (free_.empty()) {
      steps_.push_back(step);
    } else {
      place = free_.back();
      free_.pop_back();
      steps_[place] = step;
    }
    keys_.push(absl::MakeUint128(time.count(), pushed_++ * kMostWaiting + place));
  }

  Step pop() {
    free_.push_back(absl::Uint128Low64(keys_.pop()) % kMostWaiting);
    return steps_[free_.back()];
  }

 private:
  /// Memory runs out long before.
  static constexpr std::uint64_t kMostWaiting = 1 << 30;

  EventQueue<absl::uint128> keys_;
  std::vector<Step> steps_;
  std::vector<std::uint32_t> free_;
  std::uint64_t pushed_ = 0;
};

}  // namespace tiernet
