#include <algorithm>
#include <cmath>
#include <map>
#include <set>

#include "orchestrator/scenario/profile.hpp"
#include "tests/orchestrator/scenario/fixture.hpp"

namespace tiernet {
namespace {

class Synthetic : public ScenarioFolder {
 protected:
  Scenario with_class(const std::string& keys, std::initializer_list<std::string_view> sets = {}) {
    return load("topology: {links: [[a, b]]}\ncatalog: {objects: 100}\nworkload: [{" + keys + "}]",
                sets);
  }

  /// Requests by ObjectId, among those from `from` to before `to`.
  static std::vector<double> counts(const Scenario& scenario, Time from = {}, Time to = kNever) {
    std::vector<double> result(scenario.catalog.config->objects);
    for (const auto& [node, request] : requests_of(scenario)) {
      if (request.time >= from && request.time < to) ++result[object_of(request.object)];
    }
    return result;
  }

  static std::ptrdiff_t favourite(const std::vector<double>& tally) {
    return std::ranges::max_element(tally) - tally.begin();
  }

  /// Within four standard deviations of a Poisson count.
  static auto about(double mean) { return testing::DoubleNear(mean, 4 * std::sqrt(mean)); }
};

TEST_F(Synthetic, PopularityFollowsMandelbrotZipf) {
  for (const int plateau : {0, 20}) {
    const Scenario scenario = with_class(
        "rate: 100/s, duration: 200s, popularity: {zipf: 0.8, plateau: " + std::to_string(plateau) +
        "}");
    double sum = 0;
    for (int rank = 1; rank <= 100; ++rank) sum += std::pow(rank + plateau, -0.8);
    const auto tally = counts(scenario);
    const auto demand = scenario.classes[0].demand();
    for (int rank = 1; rank <= 100; ++rank) {
      const double share = std::pow(rank + plateau, -0.8) / sum;
      EXPECT_THAT(tally[rank - 1], about(40000 * share));
      EXPECT_NEAR(demand.at(rank - 1).rate, 100 * share, 1e-9);
    }
  }
}

TEST_F(Synthetic, GapsAreExponentialAndWarmUpIsMarked) {
  const Scenario scenario =
      with_class("popularity: uniform, at: a, rate: 10/s, duration: 1000s, warmup: 100s");
  double long_gaps = 0;
  Time before{};
  for (const auto& [node, request] : requests_of(scenario)) {
    ASSERT_GE(request.time, before);
    ASSERT_EQ(request.warmup, request.time < 100s);
    if (request.time - std::exchange(before, request.time) > 200ms) ++long_gaps;
  }
  EXPECT_THAT(long_gaps, about(10000 * std::exp(-2)));
  EXPECT_EQ(before, scenario.last_request);
  EXPECT_EQ(scenario.measure_from, 100s);
}

TEST_F(Synthetic, ANodeKeepsItsRequestsWhenOthersAreAdded) {
  const std::string keys = "name: web, popularity: {zipf: 1}, rate: 5/s, duration: 4s";
  const Scenario alone = with_class(keys + ", at: b");
  const std::string crowded = listing(with_class(keys, {"topology.links=[[c, a], [a, b]]"}));
  const std::string first = listing(alone);
  EXPECT_THAT(crowded, HasSubstr(first.substr(0, first.find('|'))));
  EXPECT_THAT(crowded, HasSubstr(first.substr(first.rfind('|') + 1)));
  EXPECT_EQ(listing(alone), first);
  EXPECT_NE(listing(with_class(keys + ", at: b", {"seed=2"})), first);
}

TEST_F(Synthetic, RatesDifferByNode) {
  const auto rates = [&](const std::string& keys) {
    std::vector<double> by_node(2);
    for (const Demand& each :
         with_class("popularity: uniform, duration: 1s, " + keys).classes[0].demand()) {
      by_node[each.node] += each.rate;
    }
    return by_node;
  };
  EXPECT_THAT(rates("rate: {total: 6/s}, rates: {b: 60/min}"),
              testing::Pointwise(testing::DoubleNear(1e-9), {3.0, 1.0}));
  const auto drawn = rates("rate: {mean_gap: [0.1s, 0.5s]}");
  EXPECT_THAT(drawn, testing::Each(testing::DoubleNear(6, 4)));
  EXPECT_NE(drawn[0], drawn[1]);
}

TEST_F(Synthetic, TwoLevelZipfRanksOriginsAndTheirObjects) {
  const auto demand =
      with_class("popularity: {zipf: 1, origin_zipf: 2}, at: a, rate: 15/s, duration: 1s",
                 {"catalog={objects: 4, origins: {assign: in-turn}}"})
          .classes[0]
          .demand();
  EXPECT_NEAR(demand[0].rate / demand[2].rate, 2, 1e-9);
  EXPECT_NEAR(std::max(demand[0].rate, demand[1].rate), 8, 1e-9);
  EXPECT_NEAR(std::min(demand[0].rate, demand[1].rate), 2, 1e-9);
}

TEST_F(Synthetic, LocalityRepeatsRecentRequests) {
  const Scenario scenario = with_class(
      "popularity: uniform, rate: 1/s, requests: 10000, locality: {repeat: 30%, last: 50}",
      {"catalog.objects=1000000"});
  std::vector<ObjectKey> seen;
  double repeats = 0;
  for (const auto& [node, request] : requests_of(scenario)) {
    const auto recent = seen.end() - std::min<std::ptrdiff_t>(50, std::ssize(seen));
    if (std::find(recent, seen.end(), request.object) != seen.end()) ++repeats;
    seen.push_back(request.object);
  }
  EXPECT_THAT(repeats, about(3000));
}

TEST_F(Synthetic, PopularityShiftsAndCrowdsCome) {
  const std::string zipf = "popularity: {zipf: 1}, rate: 50/s, duration: 30s, ";
  const Scenario shifting = with_class(zipf + "shift: {every: 10s, by: 10%}");
  EXPECT_EQ(favourite(counts(shifting, 0s, 10s)), 0);
  EXPECT_EQ(favourite(counts(shifting, 20s, 30s)), 80);
  EXPECT_FALSE(shifting.classes[0].demand);

  const Scenario crowded = with_class(zipf + "flash: {start: 10s, duration: 5s, factor: 3}");
  EXPECT_THAT(counts(crowded, 10s, 15s)[99], about(1000));
  EXPECT_LT(counts(crowded, 15s)[99], 15);
}

TEST_F(Synthetic, AScanHasObjectsOfItsOwn) {
  const Scenario scenario = with_class(
      "name: scan, popularity: scan, objects: 2, size: 1MB, at: a, arrivals: regular, rate: 1/s, "
      "start: 5s, duration: 3s");
  EXPECT_EQ(listing(scenario), "5000000 a scan/0|6000000 a scan/1|7000000 a scan/0");
  EXPECT_EQ(scenario.catalog.config->size_of(99), 8192);
  EXPECT_EQ(scenario.catalog.config->size_of(100), 1000000);
}

TEST_F(Synthetic, AMixMakesAClassOfEachKind) {
  const Scenario scenario =
      with_class("mix: {web: 50%, p2p: 20%, video: 30%}, rate: 10/s, requests: 20000",
                 {"catalog.objects=2000"});
  ASSERT_EQ(scenario.classes.size(), 3);
  EXPECT_EQ(scenario.classes[1].name, "p2p");
  EXPECT_EQ(scenario.classes[1].requests, 4000);
  const auto tally = counts(scenario);
  EXPECT_EQ(*std::max_element(tally.begin() + 300, tally.begin() + 1000), 1);
  EXPECT_THAT(static_cast<double>(std::count(tally.begin() + 300, tally.begin() + 1000, 1)),
              about(700));
  const auto beyond = [](double rank) { return std::exp(-std::pow(rank / 60, 0.513)); };
  EXPECT_THAT(tally[1400], about(6000 * (1 - beyond(1)) / (1 - beyond(600))));
}

TEST_F(Synthetic, AClosedLoopNeedsNoRate) {
  const Scenario scenario =
      with_class("popularity: uniform, concurrency: 4, think_time: 1ms, requests: 10");
  EXPECT_EQ(std::ranges::count(requests_of(scenario), 1, &NodeRequest::node), 5);
  EXPECT_LT(scenario.last_request, 1us);
  EXPECT_EQ(scenario.routers[0].classes[0].concurrency, 4);
}

TEST_F(Synthetic, DemandIsListedOrDrawn) {
  const Scenario listed = with_class(
      "duration: 1000s, demand: [{item: x, source: a, rate: 3/s}, [y, a, 1/s]]", {"catalog=null"});
  EXPECT_THAT(counts(listed), ElementsAre(about(3000), about(1000)));

  const auto drawn = load(kSmall, {"workload.0={duration: 1s, demand: {sources: 4, pairs: 50}}"})
                         .classes[0]
                         .demand();
  std::set<std::pair<NodeId, ObjectId>> pairs;
  std::map<NodeId, double> by_node;
  double total = 0;
  for (const Demand& each : drawn) {
    pairs.emplace(each.node, each.object);
    by_node[each.node] += each.rate;
    total += each.rate;
  }
  EXPECT_EQ(pairs.size(), 50);
  EXPECT_EQ(by_node.size(), 4);
  EXPECT_NEAR(total, 4, 1e-9);
  EXPECT_NEAR(drawn[0].rate / drawn[1].rate, std::pow(2, 1.2), 1e-9);
}

TEST_F(Synthetic, SizesFollowTheirDistribution) {
  const auto median = [&](std::string_view set) {
    auto sizes = load(kSmall, {"catalog.objects=20000", set}).catalog.config->sizes;
    std::ranges::sort(sizes);
    return static_cast<double>(sizes.at(10000));
  };
  EXPECT_NEAR(median("catalog.size={lognormal: 10kB, sigma: 1}"), 1e4, 400);
  EXPECT_NEAR(median("catalog.size={pareto: 10kB, shape: 1}"), 2e4, 600);
  EXPECT_NEAR(median("catalog.size={exponential: 10kB}"), 1e4 * std::log(2), 300);
}

TEST_F(Synthetic, KeysThatCannotApplyAreRefused) {
  EXPECT_THAT(refusal(kSmall, {"workload.0.interval=1s"}), HasSubstr("goes with 'trace'"));
  EXPECT_THAT(refusal(kSmall, {"workload.0.duration=null"}), HasSubstr("'duration' is missing"));
  EXPECT_THAT(refusal(kSmall, {"workload.0.rate=1e15/s"}), HasSubstr("the limit is"));
  EXPECT_THAT(refusal(kSmall, {"workload.0.warmup=100"}), HasSubstr("1000 requests"));
  EXPECT_THAT(refusal(kSmall, {"catalog.objects=null"}), HasSubstr("set catalog.objects"));
}

TEST_F(Synthetic, RunsThatWouldMeasureNothingGetAWarning) {
  const auto warnings = [&](std::initializer_list<std::string_view> sets) {
    const Scenario scenario = load(kSmall, sets);
    std::vector<std::string> all = profile_workload(scenario).warnings;
    all.insert(all.end(), scenario.warnings.begin(), scenario.warnings.end());
    return all;
  };
  EXPECT_THAT(warnings({}), testing::IsEmpty());
  EXPECT_THAT(warnings({"workload.0.warmup=1h"}), ElementsAre(HasSubstr("warm-up takes all")));
  EXPECT_THAT(warnings({"workload.0.rate=0/s"}), ElementsAre(HasSubstr("no requests")));
  EXPECT_THAT(warnings({"routers.tiers=[]"}), ElementsAre(HasSubstr("No node has a tier")));
  EXPECT_THAT(warnings({"routers.tiers.0.capacity=1KiB"}), ElementsAre(HasSubstr("too small")));
  EXPECT_THAT(warnings({"routers.tiers.0.capacity=100%"}),
              ElementsAre(HasSubstr("whole working set")));
  EXPECT_THAT(warnings({"workload.0.popularity=scan", "workload.0.at=n0"}),
              ElementsAre(HasSubstr("second time")));
  EXPECT_THAT(warnings({"catalog.origins={at: n0}", "workload.0.at=n0"}),
              ElementsAre(HasSubstr("object's origin")));
  EXPECT_THAT(warnings({"topology.link.delay=1s"}), ElementsAre(HasSubstr("longest round trip")));
}

}  // namespace
}  // namespace tiernet
