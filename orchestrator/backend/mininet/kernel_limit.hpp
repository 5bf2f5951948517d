#pragma once

#include <cstdint>
#include <optional>

#include "node/model/config.hpp"

namespace tiernet {

/// A token bucket on each end of a link, in real time and with all headers.
struct KernelLimit {
  double bits_per_second = 0;
  std::uint64_t burst_bytes = 0;
};

/// The limit at which a link carries the scenario's rate in payload. Nothing if it has no rate.
std::optional<KernelLimit> exact_limit(const LinkConfig& link, const CatalogConfig& catalog,
                                       double speed);

/// A limit that a router which shapes the link itself never reaches.
std::optional<KernelLimit> ceiling_limit(const LinkConfig& link, const CatalogConfig& catalog,
                                         double speed);

}  // namespace tiernet
