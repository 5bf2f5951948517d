#include "node/policy/registry.hpp"
#include "node/policy/support/response_times.hpp"

namespace tiernet {
namespace {

class LrtForwarding final : public ForwardingPolicy {
 public:
  explicit LrtForwarding(Context& context) : times_(context) {}

  FaceId choose(Request& /*request*/, std::span<const FaceId> allowed) override {
    return times_.quickest(allowed);
  }

  void on_data(Response& response) override { times_.record(response); }

  void on_failure(ObjectKey /*object*/, FaceId next_hop, Duration waited) override {
    times_.record_failure(next_hop, waited);
  }

 private:
  ResponseTimes times_;
};

}  // namespace

void add_lrt_forwarding(Registry& registry) {
  registry.add<LrtForwarding>(
      {.name = "lrt",
       .summary = "Least response time: the allowed link whose latest answer came soonest."});
}

}  // namespace tiernet
