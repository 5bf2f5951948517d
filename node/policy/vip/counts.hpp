#pragma once

#include <cstdint>
#include <functional>
#include <span>
#include <vector>

#include "node/model/config.hpp"

namespace tiernet::vip {

/// VIPs are counted in objects of the catalog's mean size, which for equal sizes is in objects.
struct Count {
  ObjectKey object = 0;
  double vips = 0;
};

struct Transfer {
  FaceId to = 0;
  Count count;
};

/// One node's VIP counts and its virtual cache: the arithmetic of a slot, with no time and no
/// messages. It holds only the objects that have a count or are in the virtual cache.
class Counts {
 public:
  using NextHops = std::function<std::span<const FaceId>(ObjectKey)>;

  Counts(const RouterConfig& config, Duration slot, double omega);

  /// Those above 0, in the order of objects.
  [[nodiscard]] std::vector<Count> snapshot() const;
  [[nodiscard]] double backlog() const;

  /// Chooses the virtual cache for this slot, and gives the costs of the change.
  double cache();
  /// Backpressure. `neighbours` has a snapshot for each link.
  std::vector<Transfer> forward(std::span<const std::vector<Count>> neighbours,
                                const NextHops& next_hops);
  /// Ends the slot. `inflow` is what entered here or was received: each object once, in order.
  void update(std::span<const Count> inflow);

 private:
  struct Entry {
    ObjectKey object = 0;
    double vips = 0;
    TierId tier = kNoTier;
  };

  [[nodiscard]] std::vector<TierId> assign() const;
  [[nodiscard]] std::uint64_t size_of(ObjectKey object) const;

  const RouterConfig& config_;
  double omega_;
  bool equal_sizes_;
  std::vector<double> tier_rates_;  ///< For one slot, like the next.
  std::vector<double> link_rates_;
  /// In objects if sizes are equal, else in each tier's own unit.
  std::vector<std::uint64_t> capacities_;
  std::vector<Entry> entries_;  ///< In the order of objects.
  std::vector<Entry> spare_;
};

}  // namespace tiernet::vip
