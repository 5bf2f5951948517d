// The placements that go by a router's distance below the serving node.
#include "node/policy/registry.hpp"
#include "node/policy/support/path_placement.hpp"

namespace tiernet {
namespace {

class LcdPlacement : public PathPlacement {
 public:
  using PathPlacement::PathPlacement;

  bool keep(const Response& response) override { return DepthCounter::depth(response) == 1; }

  void on_data(Response& response) override {
    if (caches()) DepthCounter::pass(response);
  }
};

class McdPlacement final : public LcdPlacement {
 public:
  explicit McdPlacement(Context& context) : LcdPlacement(context), tiers_(context.tiers()) {}

  void on_serve(const Request& request, Response& /*response*/, std::optional<Slot> hit) override {
    // With no router below to take it, the copy has arrived. The cache may have dropped it already.
    if (hit && routers_below(request) > 0 && tiers_[*hit].tier != kNoTier) tiers_.drop(*hit);
  }

 private:
  Tiers& tiers_;
};

class ModuloPlacement final : public LcdPlacement {
 public:
  ModuloPlacement(Context& context, const Parameters& parameters)
      : LcdPlacement(context), radius_(parameters.integer("radius")) {}

  bool keep(const Response& response) override {
    return DepthCounter::depth(response) % radius_ == 0;
  }

 private:
  std::uint64_t radius_;
};

}  // namespace

constexpr const char* kMetaAlgorithmsPaper =
    "Laoutaris, Syntila and Stavrakakis, \"Meta Algorithms for Hierarchical Web Caches\"";

void add_lcd_placement(Registry& registry) {
  registry.add<LcdPlacement>({
      .name = "lcd",
      .summary = "Leaves a copy at the first router below the serving node.",
      .source = kMetaAlgorithmsPaper,
  });
}

void add_mcd_placement(Registry& registry) {
  registry.add<McdPlacement>({
      .name = "mcd",
      .summary = "Moves the copy down: as `lcd`, and a cache that serves a router below it drops "
                 "its own.",
      .source = kMetaAlgorithmsPaper,
  });
}

void add_modulo_placement(Registry& registry) {
  registry.add<ModuloPlacement>({
      .name = "modulo",
      .summary = "Leaves copies at a fixed spacing below the serving node, and none on a shorter "
                 "path.",
      .parameters = {{.name = "radius",
                      .type = Parameter::Type::integer,
                      .default_value = "3",
                      .help = "The spacing, in routers that cache.",
                      .min = 1}},
  });
}

}  // namespace tiernet
