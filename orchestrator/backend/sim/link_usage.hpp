#pragma once

#include "common/time.hpp"

namespace tiernet {

/// How busy a link has lately been with trains, and so how much one long burst would hold up
/// others.
class LinkUsage {
 public:
  LinkUsage() = default;

  void add_train(Time now, Duration service) {
    constexpr int kTrainsInEstimate = 64;
    busy_ += service;
    if (++trains_ < kTrainsInEstimate) return;
    // An M/D/1 queue waits busy / idle / 2 times its service.
    const Duration idle = now - since_ - busy_;
    *this = {now, 2 * idle > busy_ ? to_seconds(busy_) / to_seconds(idle) / 2 : 1};
  }

  /// The mean wait that bursts cause, as a share of their length. At most 1.
  [[nodiscard]] double wait_share() const { return wait_share_; }

 private:
  LinkUsage(Time since, double wait_share) : since_(since), wait_share_(wait_share) {}

  Time since_{};
  double wait_share_ = 1;
  Duration busy_{};
  int trains_ = 0;
};

}  // namespace tiernet
