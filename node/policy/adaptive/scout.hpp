#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "node/policy/adaptive/atlas.hpp"
#include "node/policy/adaptive/meter.hpp"
#include "node/policy/context.hpp"

namespace tiernet::adaptive {

/// The part that both halves of `adaptive` share. It prices this node's links and tiers, swaps
/// bulletins with its neighbours, and finds the cheapest way to an object.
class Scout final : public Policy {
 public:
  explicit Scout(Context& context);

  /// Without this, ways follow the route to the origin.
  void allow_detours() { detours_ = true; }

  void on_request(Request& request) override;
  void on_forward(Request& request, FaceId next_hop) override;
  void on_data(Response& response) override;
  void on_failure(ObjectKey object, FaceId next_hop, Duration waited) override;

  /// An object's size in those of the mean.
  [[nodiscard]] double weight(std::uint64_t size) const {
    return static_cast<double>(size) / mean_size_;
  }
  /// The cheapest way that the request has not come by.
  [[nodiscard]] std::optional<Atlas::Way> best_way(const Request& request,
                                                   std::span<const FaceId> route);
  [[nodiscard]] double miss_cost(ObjectKey object, std::uint64_t size) const {
    return atlas_.miss_cost(object, weight(size), detours_);
  }

  /// For an object of the mean size.
  [[nodiscard]] double tier_price(TierId tier) const;
  [[nodiscard]] double usual_tier_price(TierId tier) const { return tiers_[tier].usual; }
  void use_tier(TierId tier, double objects) { tiers_[tier].meter.add(context_.now(), objects); }
  void announce(TierId tier, ObjectKey object, bool held);

 private:
  struct Link {
    Meter meter;
    std::uint64_t footprint = 0;
    float round_trip = 0;
    Cost told;
    Time suspect_until{};
  };
  struct Tier {
    Meter meter;
    double usual = 0;
    Cost told{-1, 0};
  };

  /// Bulletins tell only of changes, and a fault loses some, so then every node starts again.
  void start_again();
  void note_waits();
  void plan_bulletin();
  void send_bulletins();
  void read_bulletin(FaceId from, Bytes body);

  Context& context_;
  double mean_size_;
  std::uint64_t footprint_;
  Atlas atlas_;
  std::vector<Link> links_;
  std::vector<Tier> tiers_;
  std::vector<FaceId> faces_with_waits_;
  bool detours_ = false;
  bool has_queues_ = false;

  Duration interval_{};
  Time last_bulletin_;
  bool bulletin_planned_ = false;
  bool heard_costs_ = true;
  std::uint64_t bulletins_ = 0;
  std::vector<Atlas::Quote> quotes_;
  std::vector<Atlas::News> news_;
};

}  // namespace tiernet::adaptive
