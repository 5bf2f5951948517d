#include "orchestrator/backend/mininet/kernel_limit.hpp"

#include <algorithm>
#include <cmath>

namespace tiernet {
namespace {

/// About what a chunk costs beside its payload: NDN, UDP, IP and Ethernet headers, and its
/// Interest.
constexpr double kChunkOverheadBytes = 256;
constexpr double kLargestFrameBytes = 9'100;

double wire_bits_per_second(const Rate& rate, const CatalogConfig& catalog, double object_size) {
  const double chunks = std::ceil(object_size / static_cast<double>(catalog.chunk_size));
  return 8 * rate.objects_per_second(object_size) * (object_size + chunks * kChunkOverheadBytes);
}

KernelLimit with_burst(double bits_per_second, double seconds, double least_bytes) {
  return {bits_per_second,
          static_cast<std::uint64_t>(std::max(bits_per_second / 8 * seconds, least_bytes))};
}

}  // namespace

std::optional<KernelLimit> exact_limit(const LinkConfig& link, const CatalogConfig& catalog,
                                       double speed) {
  if (!link.rate) return std::nullopt;
  return with_burst(speed * wire_bits_per_second(*link.rate, catalog, catalog.mean_size), 0.001,
                    kLargestFrameBytes);
}

std::optional<KernelLimit> ceiling_limit(const LinkConfig& link, const CatalogConfig& catalog,
                                         double speed) {
  if (!link.rate) return std::nullopt;
  // A rate in objects peaks with the largest; one in bytes with the smallest, for its headers.
  double peak = wire_bits_per_second(*link.rate, catalog, catalog.mean_size);
  if (!catalog.sizes.empty()) {
    const auto [smallest, largest] = std::ranges::minmax(catalog.sizes);
    const auto size = static_cast<double>(link.rate->unit == Unit::objects ? largest : smallest);
    peak = std::max(peak, wire_bits_per_second(*link.rate, catalog, size));
  }
  // Interests are not shaped, so even a slow link needs room for a flood of them.
  constexpr double kLeastHeadroom = 10e6;
  return with_burst(speed * peak + std::max(speed * peak, kLeastHeadroom), 0.01, 256 << 10);
}

}  // namespace tiernet
