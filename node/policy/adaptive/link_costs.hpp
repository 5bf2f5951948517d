#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <vector>

#include "node/policy/adaptive/meter.hpp"
#include "node/policy/adaptive/replica_directory.hpp"
#include "node/policy/context.hpp"

namespace tiernet::adaptive {

/// The part that both halves of `adaptive` share. It prices this node's links and tiers, swaps
/// bulletins with its neighbours, and finds the cheapest way to an object.
class LinkCosts final : public Policy {
 public:
  explicit LinkCosts(Context& context);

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
  [[nodiscard]] std::optional<ReplicaDirectory::Way> best_way(const Request& request,
                                                              std::span<const FaceId> route);
  [[nodiscard]] double miss_cost(ObjectKey object, std::uint64_t size) const {
    return directory_.miss_cost(object, weight(size), detours_);
  }

  /// For an object of the mean size.
  [[nodiscard]] double tier_price(TierId tier) const;
  [[nodiscard]] double usual_tier_price(TierId tier) const { return tiers_[tier].usual; }
  /// The delay that the tier's other users suffer from a write, and from the read of its victim.
  [[nodiscard]] double write_cost(TierId tier, std::uint64_t size, bool evicts) const;
  void note_read(TierId tier, std::uint64_t size);
  void note_write(TierId tier, std::uint64_t size);
  void announce(TierId tier, ObjectKey object, ReplicaDirectory::News::Event event);

  /// Whether no other cache can have seen the request, as far as this node knows.
  [[nodiscard]] bool is_first_cache(const Request& request) const {
    return request.from == kLocalFace || !directory_.caches(request.from);
  }
  /// `listener` gets the requests that nodes nearby announce.
  void on_nearby_request(std::function<void(ObjectKey)> listener) {
    on_nearby_request_ = std::move(listener);
  }

 private:
  struct Link {
    Meter meter;
    std::uint64_t footprint = 0;
    float round_trip = 0;
    Cost told;
    double risk = 0;  ///< The mean wait in vain of a request sent this way.
  };
  struct Tier {
    Meter meter;
    std::optional<Rate> rate;
    double usual = 0;
    Cost told{-1, 0};
  };

  /// Bulletins tell only of changes, and a fault loses some, so then every node starts again.
  void start_again();
  void note_waits();
  /// Whether any is left.
  bool fade_risks(double share);
  /// A fault may slow a tier, or give it a rate.
  void follow_tier_rates();
  /// Whether the request would do far better upstream than from the copy here.
  [[nodiscard]] bool is_quicker_elsewhere(const Request& request);
  void plan_bulletin();
  void send_bulletins();
  void read_bulletin(FaceId from, Bytes body);

  Context& context_;
  double mean_size_;
  std::uint64_t footprint_;
  ReplicaDirectory directory_;
  std::vector<Link> links_;
  std::vector<Tier> tiers_;
  std::vector<FaceId> faces_with_waits_;
  bool detours_ = false;
  bool has_queues_ = false;
  std::function<void(ObjectKey)> on_nearby_request_;

  Duration interval_{};
  Time last_bulletin_;
  Time quiet_until_{};
  bool bulletin_planned_ = false;
  bool heard_costs_ = true;
  std::uint64_t bulletins_ = 0;
  std::vector<ReplicaDirectory::Quote> quotes_;
  std::vector<ReplicaDirectory::News> news_;
};

}  // namespace tiernet::adaptive
