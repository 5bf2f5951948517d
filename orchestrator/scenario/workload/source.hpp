#pragma once

#include <functional>
#include <memory>
#include <optional>

#include "orchestrator/scenario/topology/node_finder.hpp"
#include "orchestrator/scenario/workload/object_names.hpp"

namespace tiernet::input {

/// Keeps every time far from overflow.
inline constexpr double kLongestClassSeconds = 50 * 365.25 * 86400;

struct Arrival {
  Time time{};
  NodeId node = 0;
  ObjectId object = 0;
  Operation operation = Operation::read;
  std::uint64_t size = 0;  ///< That a trace shows for the object now, or 0.
  Duration ttl{};
  ByteRange range;
};

/// The requests of one class, in order of time.
class ArrivalSource {
 public:
  virtual ~ArrivalSource() = default;
  virtual bool next(Arrival& arrival) = 0;
};

/// A class that is ready to run.
struct PreparedClass {
  /// The counts and `end` are filled in if they are known without a pass over the class.
  WorkloadClass facts;
  /// Such a pass needs only the times, and may skip the work of choosing objects.
  std::function<std::unique_ptr<ArrivalSource>(bool times_only)> open;
};

/// What a class is prepared from.
struct ClassInputs {
  const Setting& setting;
  std::shared_ptr<const NodeFinder> nodes;
  std::shared_ptr<const ObjectNames> names;
  const Catalog& catalog;
  ObjectRange objects;
  Random random;
  const Topology& topology;

  /// The nodes of `at`, else every consumer.
  [[nodiscard]] std::vector<NodeId> requesters() const {
    return setting["at"].given() ? nodes->select(setting["at"]) : nodes->groups.at("consumers");
  }
};

}  // namespace tiernet::input
