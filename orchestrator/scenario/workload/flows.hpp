#pragma once

#include <cstdint>
#include <memory>
#include <vector>

#include "orchestrator/scenario/workload/popularity.hpp"
#include "orchestrator/scenario/workload/source.hpp"

namespace tiernet::input {

/// Objects by rank, and how often each rank is drawn.
struct Menu {
  std::shared_ptr<const WeightedChoice> choice;  ///< Without it the ranks are taken in turn.
  ObjectRange range;
  std::vector<ObjectId> objects;  ///< If the ranks are not simply `range` in order.
};

/// Requests of one node at one rate.
struct Flow {
  NodeId node = 0;
  double rate = 0;
  Random random;
  std::shared_ptr<const Menu> menu;
  Duration from{};
  Duration until = kNever;
  /// The node's own ranking: rank r has the menu's object (r * stride + offset) mod its size.
  std::uint64_t stride = 1;
  std::uint64_t offset = 0;
  /// A flash crowd keeps to its objects, whatever else the class does.
  bool is_crowd = false;

  [[nodiscard]] ObjectId object_at(std::uint64_t rank) const;
};

/// A synthetic class.
struct FlowPlan {
  std::vector<Flow> flows;
  Time start{};
  bool regular = false;

  double repeat_share = 0;
  std::uint32_t repeat_window = 1;
  Duration shift_period = kNever;
  std::uint64_t shift_ranks = 0;
  ObjectRange one_timers;
  double one_timer_share = 0;  ///< Of the requests.
};

/// Goes on for as long as a flow does.
std::unique_ptr<ArrivalSource> open_flows(std::shared_ptr<const FlowPlan> plan, bool times_only);

/// The mean rate of each pair of object and node that has one, by node.
std::vector<Demand> demand_of(const FlowPlan& plan);

}  // namespace tiernet::input
