#include "node/model/timeline.hpp"

#include <algorithm>
#include <utility>

namespace tiernet {

Timeline::Timeline(Duration interval, std::vector<Sample> samples)
    : interval_(interval), samples_(std::move(samples)) {
  resize(samples_.size());
}

Timeline& Timeline::operator+=(Timeline other) {
  while (interval_ < other.interval_) double_interval();
  while (other.interval_ < interval_) other.double_interval();
  resize(std::max(samples_.size(), other.samples_.size()));
  for (std::size_t i = 0; i < other.samples_.size(); ++i) samples_[i] += other.samples_[i];
  return *this;
}

void Timeline::extend_to(Time now) {
  now = std::max(now, Time::zero());
  while (std::cmp_greater_equal(now / interval_, kMaxSamples)) double_interval();
  resize(static_cast<std::size_t>(now / interval_) + 1);
}

void Timeline::double_interval() {
  for (std::size_t i = 1; i < samples_.size(); ++i) {
    samples_[i / 2] += std::exchange(samples_[i], {});
  }
  interval_ *= 2;
  resize((samples_.size() + 1) / 2);
}

void Timeline::resize(std::size_t samples) {
  samples_.resize(samples);
  end_ = samples == 0 ? Time::min() : interval_ * static_cast<std::int64_t>(samples);
}

}  // namespace tiernet
