#include "common/histogram.hpp"

#include <algorithm>
#include <bit>
#include <cmath>

namespace tiernet {

[[gnu::flatten]] void Histogram::add(Duration value) {
  // A double's exponent and first 7 mantissa bits number 128 buckets for each doubling.
  constexpr int kDroppedBits = 52 - 7;
  const auto nanoseconds = static_cast<double>(std::max<std::int64_t>(value.count(), 0));
  const auto index = std::bit_cast<std::uint64_t>(nanoseconds) >> kDroppedBits;
  add(Bucket{static_cast<std::uint32_t>(index), 1, nanoseconds});
}

void Histogram::add(const Bucket& bucket) {
  const auto place = std::ranges::lower_bound(buckets_, bucket.index, {}, &Bucket::index);
  if (place == buckets_.end() || place->index != bucket.index) {
    buckets_.insert(place, bucket);
    return;
  }
  place->count += bucket.count;
  place->nanoseconds += bucket.nanoseconds;
}

Histogram& Histogram::operator+=(const Histogram& other) {
  for (const Bucket& bucket : other.buckets_) add(bucket);
  return *this;
}

std::uint64_t Histogram::count() const {
  std::uint64_t total = 0;
  for (const Bucket& bucket : buckets_) total += bucket.count;
  return total;
}

double Histogram::total_seconds() const {
  double nanoseconds = 0;
  for (const Bucket& bucket : buckets_) nanoseconds += bucket.nanoseconds;
  return nanoseconds / 1e9;
}

double Histogram::quantile_seconds(double share) const {
  const double rank = std::ceil(std::min(share, 1.0) * static_cast<double>(count()));
  std::uint64_t seen = 0;
  for (const Bucket& bucket : buckets_) {
    seen += bucket.count;
    if (static_cast<double>(seen) >= rank) return bucket.mean_seconds();
  }
  return 0;
}

}  // namespace tiernet
