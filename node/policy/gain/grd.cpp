#include <cmath>
#include <limits>

#include "node/model/source_route.hpp"
#include "node/policy/gain/facts.hpp"
#include "node/policy/gain/prober.hpp"
#include "node/policy/registry.hpp"
#include "node/policy/support/ranked_tiers.hpp"
#include "node/policy/support/recent_map.hpp"

namespace tiernet {
namespace {

/// Greedy path replication. A probe's state is the weight from the next copy.
class GrdCache final : public CachePolicy, private gain::Prober<double> {
 public:
  GrdCache(Context& context, const Parameters& parameters)
      : Prober(context, Topic{"grd.probe"}),
        context_(context),
        tiers_(context.tiers()),
        beta_(parameters.number("beta")),
        held_(tiers_),
        scores_(parameters.integer("history")) {}

  void on_hit(const Request& request, Slot /*slot*/) override {
    if (request.purpose != Purpose::control) {
      launch(request.object, 0, remaining_route(request.fields));
    }
  }

  void on_data(Response& response) override {
    const double weight = response.fields.get(kWeightField).value_or(0) +
                          context_.config().links[response.from].weight;
    response.fields.set(kWeightField, weight);
    if (tiers_.count() > 0) credit(response.object, weight);
  }

  void on_offer(const Offer& offer) override {
    held_.compete(offer, offer.evicted_from ? held_.rank(offer.slot) : rank_of(offer.object));
  }

  void on_leave(Slot slot, TierId /*tier*/) override { held_.forget(slot); }

 private:
  /// The weight that Data has crossed since the copy that answered.
  static constexpr Field<double> kWeightField{"grd.weight"};

  bool climb(Probe& probe, double /*weight*/) override {
    return probe.way_back.empty() || !tiers_.find(probe.object);
  }
  void descend(Probe& probe, double weight) override { probe.state += weight; }
  void finish(Probe& probe) override { credit(probe.object, probe.state); }

  /// The logarithm of the score, plus beta times the time: a figure that decay does not change.
  [[nodiscard]] double rank_of(ObjectKey object) const {
    if (const auto slot = tiers_.find(object)) return held_.rank(*slot);
    const double* rank = scores_.find(object);
    return rank != nullptr ? *rank : -std::numeric_limits<double>::infinity();
  }

  void credit(ObjectKey object, double weight) {
    if (!(weight > 0)) return;
    const double decay = beta_ * to_seconds(context_.now());
    const double rank = std::log(std::exp(rank_of(object) - decay) + beta_ * weight) + decay;
    scores_[object] = rank;
    if (const auto slot = tiers_.find(object)) held_.update(*slot, rank);
  }

  Context& context_;
  Tiers& tiers_;
  double beta_;
  RankedTiers<double> held_;
  RecentMap<double> scores_;
};

}  // namespace

void add_grd_cache(Registry& registry) {
  registry.add<GrdCache>({
      .name = "grd",
      .summary = "Greedy path replication: holds what has lately saved the most path weight.",
      .source = "Ioannidis and Yeh, \"Adaptive Caching Networks with Optimality Guarantees\"",
      .parameters = {{.name = "beta",
                      .default_value = "1",
                      .help = "Scores decay by the factor exp(-beta) a second.",
                      .min = 1e-9},
                     {.name = "history",
                      .type = Parameter::Type::integer,
                      .default_value = "1000000",
                      .help = "Scores are kept for at least this many recently credited objects.",
                      .min = 1}},
      .forwarding = "shortest-path",
      .facts = {gain::kProbeOrderFact},
      .sends_messages = true,
  });
}

}  // namespace tiernet
