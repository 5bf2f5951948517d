#include <algorithm>
#include <cmath>

#include "node/policy/registry.hpp"
#include "node/policy/support/capacity.hpp"
#include "node/policy/support/path_placement.hpp"

namespace tiernet {
namespace {

/// Keeps with probability `N / (window * capacity) * (x / c)^c`, at the x-th of c caches on the
/// way back. N is the capacity from the node before this one down to the consumer.
class ProbCachePlacement final : public PathPlacement {
 public:
  ProbCachePlacement(Context& context, const Parameters& parameters)
      : PathPlacement(context),
        capacity_(objects_held(context.config())),
        window_(parameters.number("window")),
        random_(context.random("placement")) {}

  void on_forward(Request& request, FaceId next_hop) override {
    request.fields.set(kBelow, request.fields.get(kBelow).value_or(0) + capacity_);
    PathPlacement::on_forward(request, next_hop);
  }

  void on_serve(const Request& request, Response& response, std::optional<Slot> hit) override {
    response.fields.set(kCaches, routers_below(request) + (hit ? 1 : 0));
    response.fields.set(kBelow, request.fields.get(kBelow).value_or(0));
    response.fields.set(kPrevious, hit ? capacity_ : 0);
  }

  // Without the fields, a router takes itself for the last cache of the path.
  bool keep(const Response& response) override {
    const double position = DepthCounter::depth(response);
    const double caches_on_path =
        std::max<double>(response.fields.get(kCaches).value_or(0), position);
    const double reach = response.fields.get(kPrevious).value_or(0) + capacity_from_here(response);
    return random_.chance(reach / (window_ * capacity_) *
                          std::pow(position / caches_on_path, caches_on_path));
  }

  void on_data(Response& response) override {
    response.fields.set(kBelow, capacity_from_here(response) - capacity_);
    response.fields.set(kPrevious, capacity_);
    if (caches()) DepthCounter::pass(response);
  }

 private:
  static constexpr Field<std::uint32_t> kCaches{"probcache.caches"};
  /// The capacity on the consumer's side of the link that the packet is crossing.
  static constexpr Field<double> kBelow{"probcache.below"};
  /// The capacity of the node that sent the Data.
  static constexpr Field<double> kPrevious{"probcache.previous"};

  /// An aggregated request is answered with the sum of another path, which may be too small.
  [[nodiscard]] double capacity_from_here(const Response& response) const {
    return std::max(capacity_, response.fields.get(kBelow).value_or(0));
  }

  double capacity_;
  double window_;
  Random random_;
};

}  // namespace

void add_probcache_placement(Registry& registry) {
  registry.add<ProbCachePlacement>({
      .name = "probcache",
      .summary = "Keeps a copy with a probability that grows towards the consumer, and with the "
                 "capacity left on the path.",
      .source = "Psaras, Chai and Pavlou, \"Probabilistic In-Network Caching for "
                "Information-Centric Networks\"",
      .parameters = {{.name = "window",
                      .default_value = "10",
                      .help = "The paper's target time window, which divides the probability."}},
  });
}

}  // namespace tiernet
