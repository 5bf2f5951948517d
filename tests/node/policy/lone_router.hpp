#pragma once

#include <cstdint>
#include <string>
#include <utility>
#include <vector>

#include "node/model/tiers.hpp"
#include "node/router/router.hpp"
#include "tests/support/recording_network.hpp"
#include "tests/support/test_network.hpp"

namespace tiernet::test {

/// One router whose neighbours the test plays, and so chooses the time and fields of every packet.
/// Objects are named by letters.
class LoneRouter {
 public:
  static RouterConfig with(PolicyChoice cache, std::vector<TierConfig> tiers) {
    return {.links = std::vector<LinkConfig>(2),
            .origin_routes = {{{kAbove}}},
            .tiers = std::move(tiers),
            .cache = std::move(cache),
            .admit_unsolicited = true};
  }

  explicit LoneRouter(RouterConfig config) : router_(std::move(config), {.network = &network_}) {}

  /// Sends an Interest from below. True if the router answers it.
  bool ask(ObjectId object, Interest interest = {}) {
    const std::size_t answers = network_.data.size();
    interest.object = key_of(object);
    interest.nonce = ++nonces_;
    router_.receive(now, kBelow, interest);
    return network_.data.size() > answers;
  }

  /// Sends Data from above, which is unsolicited unless it has been asked for.
  void deliver(ObjectId object, Data data = {.freshness = kAlwaysFresh}) {
    data.object = key_of(object);
    data.size = std::max(data.size, 1U);
    data.object_size = data.size;
    router_.receive(now, kAbove, data);
  }

  void fetch(ObjectId object, Data data = {.freshness = kAlwaysFresh}) {
    if (!ask(object)) deliver(object, std::move(data));
  }

  void fetch(const std::string& objects) {
    for (const char object : objects) fetch(object);
  }

  [[nodiscard]] bool holds(ObjectId object) const {
    return router_.tiers().find(key_of(object)).has_value();
  }

  /// In alphabetical order.
  [[nodiscard]] std::string contents(TierId tier = 0) const {
    std::string letters;
    for (char letter = 'A'; letter <= 'Z'; ++letter) {
      const auto slot = router_.tiers().find(key_of(letter));
      if (slot && router_.tiers()[*slot].tier == tier) letters += letter;
    }
    return letters;
  }

  [[nodiscard]] const Fields& last_answer() const { return network_.data.back().packet.fields; }
  const NodeReport& report() { return router_.report(now); }
  const TierCounters& counters(TierId tier) {
    return report().ledger(Purpose::measured).tiers[tier];
  }

  Time now{};

 private:
  static constexpr FaceId kBelow = 0;
  static constexpr FaceId kAbove = 1;

  RecordingNetwork network_;
  Router router_;
  std::uint32_t nonces_ = 0;
};

inline TierConfig tier_of_bytes(std::uint64_t bytes) { return {.capacity = {bytes, Unit::bytes}}; }

/// The generator that a policy at `node` gets from Context::random.
inline Random generator_of(std::uint64_t seed, std::string_view node, std::string_view label) {
  return Random(seed).fork(node).fork(label);
}

/// The first seed that `suits`: the way to make the policies draw as a worked example has them do.
template <class Suits>
std::uint64_t first_seed(Suits suits) {
  std::uint64_t seed = 1;
  while (!suits(seed)) ++seed;
  return seed;
}

}  // namespace tiernet::test
