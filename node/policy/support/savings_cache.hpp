#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include "node/policy/context.hpp"
#include "node/policy/parameters.hpp"
#include "node/policy/support/key_queue.hpp"
#include "node/policy/support/request_times.hpp"
#include "node/policy/support/sampler.hpp"
#include "node/policy/support/slot_bags.hpp"

namespace tiernet {

/// The replacement that `crrp` and `dpa` share. A copy saves its request rate times the cost of
/// the links to the next copy upstream, and what saves least for its space leaves first. A new
/// arrival is always admitted; a victim moves down if it saves as much as what it displaces.
class SavingsCache : public CachePolicy {
 public:
  /// Those that the constructor reads, after the policy's `own`.
  static std::vector<Parameter> parameters_after(std::vector<Parameter> own);

  SavingsCache(Context& context, const Parameters& parameters);

  /// Sums the cost since the last copy. Call it once `response.keep` is final.
  void on_data(Response& response) override;
  void on_offer(const Offer& offer) override;
  void on_leave(Slot slot, TierId tier) override;

 protected:
  [[nodiscard]] const Tiers& tiers() const { return tiers_; }
  [[nodiscard]] double link_cost(FaceId face, std::uint64_t size) const;

  void record_request(const Request& request);
  /// Per second; 0 for an object that has been asked for fewer than `least` times.
  [[nodiscard]] double request_rate(const Request& request, std::size_t least) const;
  /// The savings of what would leave `tier` to make room for `size` bytes.
  double loss(Time now, TierId tier, std::uint64_t size);

 private:
  struct Copy {
    RequestTimes requests;
    double miss_cost = 0;
    std::uint64_t arrival = 0;
  };

  /// The cost from the last copy upstream to here.
  [[nodiscard]] double cost_so_far(const Fields& fields, FaceId from, std::uint64_t size) const;
  [[nodiscard]] double saving(Time now, Slot slot) const;
  Slot least_valuable(Time now, TierId tier);

  const RouterConfig& config_;
  Tiers& tiers_;
  std::size_t times_kept_;
  bool costs_bytes_;
  Sampler sampler_;

  BySlot<Copy> copies_;
  KeyQueue<RequestTimes> uncached_;
  SlotBags residents_;
  std::vector<Slot> victims_;  ///< Those that loss() last counted.
  std::uint64_t arrivals_ = 0;
};

}  // namespace tiernet
