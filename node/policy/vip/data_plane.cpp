// The two policies that act on what the virtual plane has measured.
#include <algorithm>
#include <utility>

#include "node/policy/registry.hpp"
#include "node/policy/support/benefit_rule.hpp"
#include "node/policy/support/papers.hpp"
#include "node/policy/support/response_times.hpp"
#include "node/policy/vip/virtual_plane.hpp"

namespace tiernet {
namespace {

class VipCache final : public CachePolicy {
 public:
  VipCache(Context& context, const Parameters& parameters)
      : tiers_(context.tiers()),
        slot_seconds_(to_seconds(parameters.duration("slot"))),
        rule_(context, parameters.number("omega")),
        plane_(context.shared<vip::VirtualPlane>(vip::Settings{parameters.number("omega"),
                                                               parameters.duration("slot"),
                                                               parameters.integer("window")})) {
    plane_.watch([this](ObjectKey object, double received) {
      if (const auto slot = tiers_.find(object)) rule_.rescore(*slot, received);
    });
  }

  void on_offer(const Offer& offer) override {
    // The cache score is the mean for one slot, and the tiers' rates are for one slot too.
    const auto slots = static_cast<double>(std::max<std::size_t>(plane_.slots(), 1));
    rule_.place(offer, plane_.received(offer.object), slot_seconds_ / slots);
  }

  void on_leave(Slot slot, TierId /*tier*/) override { rule_.forget(slot); }

 private:
  Tiers& tiers_;
  double slot_seconds_;
  BenefitRule rule_;
  vip::VirtualPlane& plane_;
};

class VipForwarding final : public ForwardingPolicy {
 public:
  explicit VipForwarding(Context& context)
      : plane_(context.shared<vip::VirtualPlane>(vip::Settings{})), times_(context) {}

  FaceId choose(Request& request, std::span<const FaceId> allowed) override {
    return *std::ranges::min_element(allowed, {}, [&](FaceId face) {
      return std::pair(-plane_.sent(request.object, face), times_[face]);
    });
  }

  void on_data(Response& response) override { times_.record(response); }

  void on_failure(ObjectKey /*object*/, FaceId next_hop, Duration waited) override {
    times_.record_failure(next_hop, waited);
  }

 private:
  const vip::VirtualPlane& plane_;
  ResponseTimes times_;
};

}  // namespace

void add_vip_cache(Registry& registry) {
  registry.add<VipCache>({
      .name = "vip",
      .summary = "Caches by the flow of virtual Interests, weighing each tier's rate and costs. "
                 "With objects of unequal size, its tier assignment is greedy, not exact. An "
                 "object's score includes the node's own requests, as in the authors' simulator "
                 "but not in their equation 18.",
      .source = kVipPaper,
      .parameters = {BenefitRule::omega_parameter(),
                     {.name = "slot",
                      .type = Parameter::Type::duration,
                      .default_value = "1s",
                      .help = "How often neighbours exchange counts.",
                      .min = 0.001},
                     {.name = "window",
                      .type = Parameter::Type::integer,
                      .default_value = "100",
                      .help = "The slots over which flows are averaged.",
                      .min = 1}},
      .forwarding = "vip",
      .sends_messages = true,
  });
}

void add_vip_forwarding(Registry& registry) {
  registry.add<VipForwarding>({
      .name = "vip",
      .summary = "The allowed neighbour that was sent the most VIPs for the object; ties by lrt.",
      .source = kVipPaper,
      .sends_messages = true,
  });
}

}  // namespace tiernet
