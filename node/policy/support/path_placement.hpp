#pragma once

#include <cstdint>
#include <optional>

#include "node/policy/context.hpp"

// Placements that depend on where a router is on the path. Only routers with tiers count.

namespace tiernet {

/// Counts routers on the way up: the serving node learns how many are below it.
class PathPlacement : public PlacementPolicy {
 public:
  explicit PathPlacement(const Context& context) : caches_(!context.config().tiers.empty()) {}

  void on_forward(Request& request, FaceId /*next_hop*/) override {
    if (caches_) request.fields.set(kMissed, routers_below(request) + 1);
  }

 protected:
  [[nodiscard]] bool caches() const { return caches_; }

  static std::uint32_t routers_below(const Request& request) {
    return request.fields.get(kMissed).value_or(0);
  }

 private:
  static constexpr Field<std::uint32_t> kMissed{"path.missed"};

  bool caches_;
};

/// Counts routers on the way down: each learns how far below the serving node it is.
class DepthCounter {
 public:
  /// 1 at the first router. Data from other software has no count, and starts a new one.
  static std::uint32_t depth(const Response& response) {
    return response.fields.get(kPassed).value_or(0) + 1;
  }

  /// For on_data at a router with tiers.
  static void pass(Response& response) { response.fields.set(kPassed, depth(response)); }

 private:
  static constexpr Field<std::uint32_t> kPassed{"path.passed"};
};

/// The serving node picks one router below it, and the Data counts down to that one.
class CountdownPlacement : public PathPlacement {
 public:
  /// `unnamed_target` stands in where the Data names none, as that of other software does not.
  CountdownPlacement(const Context& context, std::uint32_t unnamed_target)
      : PathPlacement(context), unnamed_target_(unnamed_target) {}

  void on_serve(const Request& request, Response& response, std::optional<Slot> /*hit*/) override {
    response.fields.set(kTarget, routers_below(request) == 0 ? 0 : pick(request));
  }

  bool keep(const Response& response) override { return target(response) == 1; }

  void on_data(Response& response) override {
    const std::uint32_t to_go = target(response);
    if (caches() && to_go > 0) response.fields.set(kTarget, to_go - 1);
  }

  /// The target was picked among the routers of another path.
  void on_aggregated_reply(Fields& fields) override { fields.set(kTarget, 0); }

 private:
  /// Routers to go until the one that takes the copy; 0 for none.
  static constexpr Field<std::uint32_t> kTarget{"path.target"};

  /// From 1, the router next to the serving node, to routers_below().
  virtual std::uint32_t pick(const Request& request) = 0;

  [[nodiscard]] std::uint32_t target(const Response& response) const {
    return response.fields.get(kTarget).value_or(unnamed_target_);
  }

  std::uint32_t unnamed_target_;
};

}  // namespace tiernet
