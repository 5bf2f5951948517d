#include "node/traffic/congestion_window.hpp"

#include <algorithm>
#include <cmath>

namespace tiernet {
namespace {

constexpr double kCubicScale = 0.4;
constexpr double kCubicDecrease = 0.8;

}  // namespace

void CongestionWindow::grow(Time now, Duration round_trip) {
  double per_trip = window_ < threshold_ ? window_ : 1;
  if (settings_.cubic && window_ >= threshold_) {
    const double t = to_seconds(now + round_trip - back_at_);
    const double target = kCubicScale * t * t * t + before_cut_;
    // RFC 9438's bounds: no slower than an AIMD with the same mean window, and at most half again.
    constexpr double kAsAimd = 3 * (1 - kCubicDecrease) / (1 + kCubicDecrease);
    per_trip = std::clamp(target - window_, kAsAimd, window_ / 2);
  }
  window_ = std::min(window_ + per_trip / window_, settings_.most);
}

void CongestionWindow::on_congestion(Time now, std::uint64_t number, std::uint64_t next) {
  if (number < recovery_point_) return;
  recovery_point_ = next + (next - number) / 2;
  before_cut_ = window_;
  const double cut = window_ * (settings_.cubic ? kCubicDecrease : 0.5);
  window_ = threshold_ = std::max(cut, std::min(window_, settings_.least));
  back_at_ = now + from_seconds(std::cbrt((before_cut_ - window_) / kCubicScale));
}

void CongestionWindow::shrink(double places) {
  window_ = threshold_ = std::max(window_ - places, 1.0);
}

}  // namespace tiernet
