#include <variant>

#include "node/policy/registry.hpp"
#include "node/policy/support/path_placement.hpp"
#include "node/policy/support/recent_map.hpp"

namespace tiernet {
namespace {

/// A router remembers the requests for which it is the edge. A count on the Data could not tell
/// it, since requests from several edges are aggregated further up.
class EdgePlacement final : public PathPlacement {
 public:
  explicit EdgePlacement(Context& context)
      : PathPlacement(context), awaited_(context.config().limits.pit_entries) {}

  void on_request(Request& request) override {
    if (routers_below(request) > 0) {
      request.bypass_cache = true;
    } else if (caches()) {
      awaited_[request.object] = {};
    }
  }

  void on_serve(const Request& request, Response& /*response*/,
                std::optional<Slot> /*hit*/) override {
    awaited_.erase(request.object);
  }

  bool keep(const Response& response) override { return awaited_.find(response.object) != nullptr; }

  void on_data(Response& response) override { awaited_.erase(response.object); }

 private:
  RecentMap<std::monostate> awaited_;
};

}  // namespace

void add_edge_placement(Registry& registry) {
  registry.add<EdgePlacement>({
      .name = "edge",
      .summary =
          "Only the first router on a request's path is looked up, and only it keeps a copy.",
      .source = "Fayazbakhsh et al., \"Less Pain, Most of the Gain: Incrementally Deployable ICN\"",
  });
}

}  // namespace tiernet
