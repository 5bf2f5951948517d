#include "node/policy/registry.hpp"
#include "node/policy/support/benefit_rule.hpp"
#include "node/policy/support/papers.hpp"
#include "node/policy/support/recent_map.hpp"

namespace tiernet {
namespace {

class CostLfuCache final : public CachePolicy {
 public:
  CostLfuCache(Context& context, const Parameters& parameters)
      : tiers_(context.tiers()),
        mean_size_(context.config().catalog->mean_size),
        rule_(context, parameters.number("omega")),
        counts_(parameters.integer("history")) {}

  void on_request(Request& request) override {
    if (tiers_.count() > 0) ++counts_[request.object];
  }

  void on_hit(const Request& request, Slot slot) override {
    rule_.rescore(slot, score(request.object, tiers_[slot].size));
  }

  void on_offer(const Offer& offer) override {
    rule_.place(offer, score(offer.object, offer.size));
  }

  void on_leave(Slot slot, TierId /*tier*/) override { rule_.forget(slot); }

 private:
  [[nodiscard]] double score(ObjectKey object, std::uint64_t size) const {
    const std::uint64_t* count = counts_.find(object);
    if (count == nullptr) return 0;
    return static_cast<double>(*count) * (static_cast<double>(size) / mean_size_);
  }

  Tiers& tiers_;
  double mean_size_;
  BenefitRule rule_;
  RecentMap<std::uint64_t> counts_;
};

}  // namespace

void add_cost_lfu_cache(Registry& registry) {
  registry.add<CostLfuCache>({
      .name = "cost-lfu",
      .summary = "VIP's cost-aware admission rule, with the count of Interests as the score.",
      .source = kVipPaper,
      .parameters = {BenefitRule::omega_parameter(),
                     {.name = "history",
                      .type = Parameter::Type::integer,
                      .default_value = "1000000",
                      .help = "Counts are kept for at least this many recently requested objects.",
                      .min = 1}},
  });
}

}  // namespace tiernet
