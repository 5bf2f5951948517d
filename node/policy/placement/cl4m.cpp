#include "node/policy/registry.hpp"
#include "node/policy/support/path_placement.hpp"

namespace tiernet {
namespace {

class Cl4mPlacement final : public CountdownPlacement {
 public:
  explicit Cl4mPlacement(Context& context) : CountdownPlacement(context, 1) {
    const Facts& facts = context.config().facts;
    const auto fact = facts.find("betweenness");
    if (fact != facts.end() && !fact->second.empty()) betweenness_ = fact->second.front();
  }

  void on_forward(Request& request, FaceId next_hop) override {
    // Routers that are placed alike tie, however their sums were rounded.
    constexpr double kMargin = 1 + 1e-9;
    if (caches() && betweenness_ > request.fields.get(kHighest).value_or(-1) * kMargin) {
      request.fields.set(kHighest, betweenness_);
      request.fields.set(kBelowHighest, routers_below(request));
    }
    CountdownPlacement::on_forward(request, next_hop);
  }

 private:
  static constexpr Field<double> kHighest{"cl4m.highest"};
  /// The routers below the one with that betweenness.
  static constexpr Field<std::uint32_t> kBelowHighest{"cl4m.below"};

  std::uint32_t pick(const Request& request) override {
    return routers_below(request) - request.fields.get(kBelowHighest).value_or(0);
  }

  double betweenness_ = 0;
};

}  // namespace

void add_cl4m_placement(Registry& registry) {
  registry.add<Cl4mPlacement>({
      .name = "cl4m",
      .summary = "Leaves one copy, at the router of highest betweenness below the serving node; "
                 "ties go to the one nearest the consumer.",
      .source = "Chai, He, Psaras and Pavlou, \"Cache 'Less for More' in Information-Centric "
                "Networks\"",
      .facts = {"betweenness"},
  });
}

}  // namespace tiernet
