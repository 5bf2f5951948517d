#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "common/time.hpp"

namespace tiernet {

/// A distribution of durations in bounded memory. Buckets are under 1% wide and keep their sum, so
/// the total is exact, and so is a quantile whose bucket holds one distinct value.
class Histogram {
 public:
  struct Bucket {
    std::uint32_t index = 0;
    std::uint64_t count = 0;
    double nanoseconds = 0;

    [[nodiscard]] double mean_seconds() const {
      return nanoseconds / static_cast<double>(count) / 1e9;
    }
    bool operator==(const Bucket&) const = default;
  };

  void add(Duration value);
  void add(const Bucket& bucket);
  Histogram& operator+=(const Histogram& other);

  [[nodiscard]] std::uint64_t count() const;
  [[nodiscard]] double total_seconds() const;
  /// The nearest-rank quantile, or 0 if there are no values.
  [[nodiscard]] double quantile_seconds(double share) const;
  /// Those in use, in rising order.
  [[nodiscard]] std::span<const Bucket> buckets() const { return buckets_; }

  bool operator==(const Histogram&) const = default;

 private:
  std::vector<Bucket> buckets_;
};

}  // namespace tiernet
