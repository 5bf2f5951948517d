#pragma once

#include <cstdint>
#include <functional>
#include <utility>
#include <vector>

#include <absl/container/flat_hash_map.h>

#include "node/policy/context.hpp"
#include "node/policy/vip/counts.hpp"
#include "node/policy/vip/window.hpp"

namespace tiernet::vip {

struct Settings {
  double omega = 0;
  Duration slot = std::chrono::seconds(1);
  std::size_t window = 100;
};

/// Runs one node's slots, and keeps the flows over the window that the data plane acts on.
///
/// At each boundary the node ends the old slot and sends its counts to its neighbours. Once it has
/// theirs, or after a short deadline with the last it had, it caches and sends its transfers. A
/// transfer that comes late counts in the next slot, so no VIP is lost.
class VirtualPlane final : public Policy {
 public:
  VirtualPlane(Context& context, const Settings& settings);

  void on_request(Request& request) override;

  /// The VIPs for `object` that this node took in over the window.
  [[nodiscard]] double received(ObjectKey object) const { return received_.sum(object); }
  [[nodiscard]] double sent(ObjectKey object, FaceId to) const { return sent_.sum({object, to}); }
  /// How many slots the window covers so far.
  [[nodiscard]] std::size_t slots() const { return received_.slots(); }

  /// `watcher` hears of each change to received().
  void watch(std::function<void(ObjectKey, double)> watcher) { watcher_ = std::move(watcher); }

 private:
  void take_in(ObjectKey object, double vips);
  void on_counts(FaceId from, Bytes body);
  void on_transfer(Bytes body);
  void end_slot();
  void begin_slot();
  [[nodiscard]] std::size_t missing_counts() const;
  void decide();

  Context& context_;
  Duration slot_length_;
  Counts counts_;
  std::uint64_t first_slot_;  ///< Above 0 after a restart, since all nodes number slots alike.
  std::uint64_t slot_ = first_slot_;
  bool decided_ = true;

  absl::flat_hash_map<ObjectKey, double> inflow_;
  std::vector<std::vector<Count>> neighbour_counts_;
  std::vector<std::uint64_t> neighbour_slots_;
  Window<ObjectKey> received_;
  Window<std::pair<ObjectKey, FaceId>> sent_;
  std::function<void(ObjectKey, double)> watcher_;

  std::uint64_t last_slot_with_demand_ = 0;
  double backlog_sum_ = 0;
  double& backlog_;
  double& mean_backlog_;
  double& penalty_;
  double& late_counts_;
};

}  // namespace tiernet::vip
