#pragma once

#include <algorithm>
#include <cstdint>

#include "node/model/packets.hpp"

// With `detail: objects`, only an object's first chunk passes through the routers. The driver moves
// the others, in trains, through the same queues of links and tiers.

namespace tiernet {

/// Consecutive chunks of one object.
struct Train {
  std::uint64_t bytes = 0;
  std::uint32_t chunks = 0;
  double objects = 0;  ///< Its share of the object.
  Purpose purpose = Purpose::measured;
};

/// When the first and the last chunk of a train pass some point.
struct Passage {
  Time first{};
  Time last{};

  /// Through a server that is free at `start`, and takes `service` for all `chunks`. Chunks that
  /// come more slowly than that each wait as long as the first.
  [[nodiscard]] Passage through(Time start, Duration service, std::uint32_t chunks) const {
    const Time first_out = start + service / chunks;
    return {first_out, std::max(start + service, first_out + (last - first))};
  }
  /// How long its average chunk takes to get to `later`.
  [[nodiscard]] Duration mean_time_to(const Passage& later) const {
    return (later.first - first + later.last - last) / 2;
  }
};

/// Is handed each first chunk that others follow. It may call on the router's links and tiers, but
/// on nothing else until the router has returned.
class StreamPort {
 public:
  virtual ~StreamPort() = default;

  /// In place of Network::send.
  virtual void send_first(FaceId link, const Data& data, Purpose purpose, Time due) = 0;
  /// The consumer has had it, and wants the rest.
  virtual void fetch_rest(const Data& data, Purpose purpose, std::uint32_t window) = 0;
};

}  // namespace tiernet
