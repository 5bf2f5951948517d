#pragma once

#include <algorithm>
#include <csignal>
#include <ctime>
#include <stdexcept>
#include <thread>

#include "node/control/scenario_clock.hpp"

namespace tiernet::bench {

/// Holds a child process to a share of one core, by stopping it while it is over. That needs no
/// root, gives it a capacity that other work does not change, and leaves room to offer it more.
class CpuShare {
 public:
  CpuShare(pid_t process, double share) : process_(process), share_(share) {
    if (clock_getcpuclockid(process, &clock_) != 0) throw std::runtime_error("no CPU clock");
    thread_ = std::jthread([this](const std::stop_token& token) { ration(token); });
  }

 private:
  static constexpr std::chrono::milliseconds kTick{4};
  static constexpr double kMostSaved = 0.01;  ///< CPU seconds.

  [[nodiscard]] double seconds_used() const {
    timespec used{};
    clock_gettime(clock_, &used);
    return to_seconds(std::chrono::seconds(used.tv_sec) + Duration(used.tv_nsec));
  }

  void ration(const std::stop_token& token) const {
    double allowed = seconds_used();
    bool stopped = false;
    for (auto last = WallClock::now(); !token.stop_requested();) {
      std::this_thread::sleep_for(kTick);
      const auto now = WallClock::now();
      const double used = seconds_used();
      allowed = std::min(allowed + share_ * to_seconds(now - last), used + kMostSaved);
      last = now;
      if (stopped != (used > allowed)) kill(process_, stopped ? SIGCONT : SIGSTOP);
      stopped = used > allowed;
    }
    kill(process_, SIGCONT);
  }

  pid_t process_;
  double share_;
  clockid_t clock_{};
  std::jthread thread_;
};

}  // namespace tiernet::bench
