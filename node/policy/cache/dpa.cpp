#include "node/policy/cache/dpa.hpp"

#include <algorithm>
#include <array>
#include <vector>

#include "node/policy/registry.hpp"
#include "node/policy/support/savings_cache.hpp"

namespace tiernet {

dpa::Choice dpa::choose(std::span<const Candidate> path) {
  // For each router, the best choice in which it is the lowest.
  std::array<Choice, kMostCandidates> ending_at{};
  Choice best;
  for (std::size_t i = 0; i < path.size(); ++i) {
    const Candidate& router = path[i];
    if (router.rate <= 0) continue;
    Choice choice{0, router.rate * router.cost};
    for (std::size_t above = 0; above < i; ++above) {
      if (ending_at[above].routers == 0) continue;
      const double gain = ending_at[above].gain + router.rate * (router.cost - path[above].cost);
      if (gain > choice.gain) choice = {ending_at[above].routers, gain};
    }
    ending_at[i] = {choice.routers | std::uint64_t{1} << i, choice.gain - router.loss};
    if (ending_at[i].gain > best.gain) best = ending_at[i];
  }
  return best;
}

namespace {

class DpaCache final : public SavingsCache {
 public:
  using SavingsCache::SavingsCache;

  void on_request(Request& request) override { record_request(request); }

  void on_forward(Request& request, FaceId next_hop) override {
    Fields& fields = request.fields;
    const double travelled = fields.get(kTravelled).value_or(0);
    fields.set(kTravelled, travelled + link_cost(next_hop, request.size));
    if (tiers().count() == 0) return;
    const std::uint32_t routers = fields.get(kRouters).value_or(0);
    fields.set(kRouters, routers + 1);
    if (routers >= dpa::kMostCandidates) return;

    // One request says too little about a rate.
    const double rate = request_rate(request, 2);
    const auto displaced = rate > 0 ? least_loss(request) : std::nullopt;
    fields.append(kRates, displaced ? rate : 0);
    fields.append(kLosses, displaced.value_or(0));
    fields.append(kPlaces, travelled);
  }

  void on_serve(const Request& request, Response& response, std::optional<Slot> /*hit*/) override {
    const std::vector<dpa::Candidate> path = read_path(request.fields);
    const std::uint64_t chosen = dpa::choose(path).routers;
    if (chosen == 0) return;
    response.fields.set(kChosen, chosen);
    response.fields.set(kRouters, request.fields.get(kRouters).value_or(0));
  }

  void on_data(Response& response) override {
    if (tiers().count() > 0 && !response.unsolicited) {
      const bool chosen = take_turn(response.fields);
      response.keep = response.keep && chosen;
    }
    SavingsCache::on_data(response);
  }

  void on_aggregated_reply(Fields& fields) override { fields.erase(kChosen); }

 private:
  /// On an Interest, the caching routers that it has passed; on Data, those still to come.
  static constexpr Field<std::uint32_t> kRouters{"dpa.routers"};
  /// The cost of the links from the consumer.
  static constexpr Field<double> kTravelled{"dpa.travelled"};
  // Lists with an entry for each of the first routers. A place is kTravelled at that router.
  static constexpr Field<double> kRates{"dpa.rates"};
  static constexpr Field<double> kLosses{"dpa.losses"};
  static constexpr Field<double> kPlaces{"dpa.places"};
  /// The lowest bit is for the next router that has an entry.
  static constexpr Field<std::uint64_t> kChosen{"dpa.chosen"};

  /// Victims move down, so what is lost in the end is what the cheapest tier gives up.
  std::optional<double> least_loss(const Request& request) {
    std::optional<double> least;
    for (TierId tier = 0; tier < tiers().count(); ++tier) {
      if (!tiers().could_hold(tier, request.size)) continue;
      const double here = loss(request.now, tier, request.size);
      least = std::min(least.value_or(here), here);
    }
    return least;
  }

  static std::vector<dpa::Candidate> read_path(const Fields& fields) {
    const auto rates = fields.list(kRates);
    const auto losses = fields.list(kLosses);
    const auto places = fields.list(kPlaces);
    const double travelled = fields.get(kTravelled).value_or(0);
    std::vector<dpa::Candidate> path;
    for (auto i = std::min({rates.size(), losses.size(), places.size(), dpa::kMostCandidates});
         i-- > 0;) {
      path.push_back({rates[i], travelled - places[i], losses[i]});
    }
    return path;
  }

  /// Whether this router is chosen. Leaves the fields ready for the next.
  static bool take_turn(Fields& fields) {
    const std::uint64_t chosen = fields.get(kChosen).value_or(0);
    const std::uint32_t routers = fields.get(kRouters).value_or(0);
    if (chosen == 0 || routers == 0) return false;
    fields.set(kRouters, routers - 1);
    if (routers > dpa::kMostCandidates) return false;
    fields.set(kChosen, chosen >> 1);
    return (chosen & 1) != 0;
  }
};

}  // namespace

void add_dpa_cache(Registry& registry) {
  registry.add<DpaCache>({
      .name = "dpa",
      .summary = "The serving node works out which routers on the path should take a copy, from "
                 "what the Interest collected. Evicts as `crrp` does.",
      .source = "Tang and Chanson, \"Coordinated En-Route Web Caching\"",
      .parameters = SavingsCache::parameters_after({}),
      .forwarding = "shortest-path",
      .objection = [](const RouterConfig& config, const Parameters&) -> std::optional<std::string> {
        if (config.placement.name == "lce") return std::nullopt;
        return "it chooses where copies go by itself, so placement must be lce, not " +
               config.placement.name;
      },
  });
}

}  // namespace tiernet
