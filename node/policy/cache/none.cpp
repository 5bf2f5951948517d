#include "node/policy/registry.hpp"

namespace tiernet {
namespace {

class NoCache final : public CachePolicy {
 public:
  // Saves gathering chunks that nobody wants.
  void on_data(Response& response) override { response.keep = false; }
  void on_offer(const Offer& /*offer*/) override {}
  void on_leave(Slot /*slot*/, TierId /*tier*/) override {}
};

}  // namespace

void add_no_cache(Registry& registry) {
  registry.add<NoCache>({.name = "none", .summary = "Caches nothing."});
}

}  // namespace tiernet
