#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <vector>

#include "common/time.hpp"
#include "node/model/counters.hpp"

namespace tiernet {

/// What happened in one interval, warm-up included.
struct Sample {
  std::uint64_t issued = 0;
  std::uint64_t completed = 0;
  std::uint64_t failed = 0;
  std::uint64_t cache_hits = 0;
  std::uint64_t delay_us = 0;  ///< Summed over `completed`.
  std::uint64_t link_bytes = 0;
  std::uint64_t memory_bytes_written = 0;
  std::uint64_t file_bytes_written = 0;

  using M = Member<Sample>;
  static constexpr std::array kMembers{M{"issued", &Sample::issued},
                                       M{"completed", &Sample::completed},
                                       M{"failed", &Sample::failed},
                                       M{"cache_hits", &Sample::cache_hits},
                                       M{"delay_us", &Sample::delay_us},
                                       M{"link_bytes", &Sample::link_bytes},
                                       M{"memory_bytes_written", &Sample::memory_bytes_written},
                                       M{"file_bytes_written", &Sample::file_bytes_written}};
};

/// A time series in bounded memory: when it is full, its intervals double.
class Timeline {
 public:
  static constexpr std::size_t kMaxSamples = 200;
  static constexpr Duration kFinestInterval = std::chrono::milliseconds(125);

  Timeline() = default;
  /// `interval` is kFinestInterval times a power of two.
  Timeline(Duration interval, std::vector<Sample> samples);

  /// The sample that `time` falls in.
  Sample& at(Time time) {
    if (time >= end_) extend_to(time);
    if (time >= end_ - interval_) return samples_.back();
    return samples_[static_cast<std::size_t>(std::max(time, Time::zero()) / interval_)];
  }

  Timeline& operator+=(Timeline other);

  [[nodiscard]] Duration interval() const { return interval_; }
  [[nodiscard]] const std::vector<Sample>& samples() const { return samples_; }

 private:
  void extend_to(Time now);
  void double_interval();
  void resize(std::size_t samples);

  Duration interval_ = kFinestInterval;
  Time end_ = Time::min();
  std::vector<Sample> samples_;
};

}  // namespace tiernet
