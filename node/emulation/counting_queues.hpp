#pragma once

#include <cstdint>
#include <optional>
#include <utility>

#include <absl/container/flat_hash_map.h>

#include "common/random.hpp"
#include "node/emulation/queue_meter.hpp"
#include "node/model/config.hpp"

namespace tiernet {

/// The M/M/1c queues of one link: one for each object and flow, with a share of the link's rate.
/// A response that finds another in service leaves with it.
class CountingQueues {
 public:
  using Key = std::pair<ObjectKey, std::uint32_t>;

  struct Place {
    Time departure{};
    bool merged = false;
  };

  /// At most `limit` queues are in service at once.
  CountingQueues(const LinkConfig& link, std::size_t limit);

  static Key key_of(const Data& data);
  /// A new service begins at `start`. Nothing if there is no room for it.
  std::optional<Place> join(const Data& data, Time start, Random& random);
  /// Ends the service of a queue, if it has not ended yet.
  void depart(const Key& key);
  void clear();

  /// Only an object's first chunk counts towards a length. The others ride along.
  [[nodiscard]] QueueMeter::Load load() const;

 private:
  struct Service {
    Time departure{};
    double share = 0;
    double responses = 0;
  };

  double mean_service_seconds(const Key& key, std::uint64_t object_size);

  Rate rate_;
  std::size_t limit_;
  /// The planned rates in objects a second, and 0 for the queues that have an equal share. It stops
  /// growing at the limit, so a share is never less than that of so many queues.
  absl::flat_hash_map<Key, double> known_;
  absl::flat_hash_map<Key, Service> in_service_;
  QueueMeter::Load load_;
};

}  // namespace tiernet
