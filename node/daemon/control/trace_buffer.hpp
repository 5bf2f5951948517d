#pragma once

#include <algorithm>
#include <cstdint>
#include <deque>

#include "node/control/status.hpp"

namespace tiernet {

/// Keeps a router's events until the command has acknowledged them, so a lost answer loses none.
class TraceBuffer final : public Tracer {
 public:
  void trace(const TraceEvent& event) override { events_.push_back(event); }

  TraceBatch next_batch(std::uint64_t acknowledged, Time now) {
    // So that the forwarding thread is not held up, and the answer stays small.
    constexpr std::ptrdiff_t kMostInBatch = 20'000;
    for (; first_ < acknowledged && !events_.empty(); ++first_) events_.pop_front();
    const auto end = events_.begin() + std::min(std::ssize(events_), kMostInBatch);
    const bool more = end != events_.end();
    return {{events_.begin(), end}, more ? end->time : now, more};
  }

 private:
  std::deque<TraceEvent> events_;
  std::uint64_t first_ = 0;  ///< The number of events_.front().
};

}  // namespace tiernet
