#include "orchestrator/cli/interrupt.hpp"

#include <atomic>
#include <csignal>
#include <cstdint>
#include <ctime>

namespace tiernet {
namespace {

/// In milliseconds of the monotonic clock, or 0.
std::atomic<std::int64_t> first_interrupt{0};

void on_interrupt(int signal) {
  // Programs such as `timeout` signal both a process and its group: that is one request.
  constexpr std::int64_t kSameRequestMs = 1000;
  timespec clock{};
  clock_gettime(CLOCK_MONOTONIC, &clock);
  const std::int64_t now = clock.tv_sec * 1000 + clock.tv_nsec / 1'000'000;
  std::int64_t first = 0;
  if (first_interrupt.compare_exchange_strong(first, now)) return;
  if (signal == SIGINT && now - first >= kSameRequestMs) {
    std::signal(signal, SIG_DFL);
    std::raise(signal);
  }
}

}  // namespace

void catch_interrupts() {
  std::signal(SIGINT, on_interrupt);
  std::signal(SIGTERM, on_interrupt);
  // Under nohup, a closed terminal must not end the run.
  if (std::signal(SIGHUP, on_interrupt) == SIG_IGN) std::signal(SIGHUP, SIG_IGN);
}

bool was_interrupted() { return first_interrupt != 0; }

}  // namespace tiernet
