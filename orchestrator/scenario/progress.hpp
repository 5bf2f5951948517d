#pragma once

#include <cstdint>
#include <functional>
#include <string_view>

namespace tiernet {

/// Gets what a load is doing, and the share of that step that is done.
using LoadProgress = std::function<void(std::string_view step, double share)>;

namespace input {

/// While it exists, the steps of this thread's load go to `listener`, if that is set. Readers are
/// many calls deep, and this spares every function between a parameter.
class ProgressScope {
 public:
  explicit ProgressScope(const LoadProgress& listener);
  ProgressScope(const ProgressScope&) = delete;
  ProgressScope& operator=(const ProgressScope&) = delete;
  ~ProgressScope();

 private:
  const LoadProgress* outer_;
};

void show_progress(std::string_view step, double share);

/// For the body of a long loop: it shows only every millionth round.
inline void count_progress(const char* step, std::uint64_t done, std::uint64_t all) {
  constexpr std::uint64_t kRounds = 1 << 20;
  if (done % kRounds == kRounds - 1) [[unlikely]] {
    show_progress(step, static_cast<double>(done) / static_cast<double>(all));
  }
}

}  // namespace input
}  // namespace tiernet
