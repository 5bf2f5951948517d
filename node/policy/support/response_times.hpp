#pragma once

#include <algorithm>
#include <span>
#include <vector>

#include "node/policy/context.hpp"

namespace tiernet {

/// The round trip of the latest answered Interest on each link. A link never used counts as 0.
class ResponseTimes {
 public:
  explicit ResponseTimes(Context& context) : latest_(context.config().links.size()) {
    // Or a link that failed would never be tried again.
    context.on_reroute([this] { std::ranges::fill(latest_, Duration::zero()); });
  }
  ResponseTimes(const ResponseTimes&) = delete;
  ResponseTimes& operator=(const ResponseTimes&) = delete;

  void record(const Response& response) {
    if (!response.unsolicited) latest_[response.from] = response.round_trip;
  }

  /// A link that never answers would otherwise keep the 0 that makes it the favourite.
  void record_failure(FaceId face, Duration waited) {
    latest_[face] = std::max({latest_[face], waited, kDefaultLifetime});
  }

  [[nodiscard]] Duration operator[](FaceId face) const { return latest_[face]; }

  /// Ties go to the first.
  [[nodiscard]] FaceId quickest(std::span<const FaceId> faces) const {
    return *std::ranges::min_element(faces, {}, [this](FaceId face) { return latest_[face]; });
  }

 private:
  std::vector<Duration> latest_;
};

}  // namespace tiernet
