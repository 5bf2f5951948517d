#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <optional>

#include "node/control/address.hpp"
#include "node/control/status.hpp"

namespace prometheus {
class Collectable;
class Exposer;
}  // namespace prometheus

namespace tiernet {

struct MetricsSnapshot {
  RouterConfig config;  ///< Only the name, links, tiers and classes.
  RouterStatus status;
};

/// Serves /metrics from a thread of its own. A scrape costs forwarding one copy of the counters.
class MetricsEndpoint {
 public:
  /// Gives nothing while the router is not configured.
  using Source = std::function<std::optional<MetricsSnapshot>()>;

  MetricsEndpoint(const Address& address, Source source);
  ~MetricsEndpoint();

  [[nodiscard]] std::uint16_t port() const;

 private:
  std::shared_ptr<prometheus::Collectable> collector_;
  std::unique_ptr<prometheus::Exposer> exposer_;
};

}  // namespace tiernet
