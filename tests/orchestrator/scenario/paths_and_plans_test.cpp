#include "orchestrator/scenario/topology/candidate_paths.hpp"
#include "tests/orchestrator/scenario/fixture.hpp"

namespace tiernet {
namespace {

class PathsAndPlans : public ScenarioFolder {
 protected:
  static constexpr const char* kKite = R"(topology:
  links: [[s, a], [s, b], [a, b], [a, t], {from: b, to: t, weight: 7}]
catalog: {origins: [[x, t], [y, [a, t]]]}
workload:
  - duration: 1s
    demand:
      - {object: x, path: [s, b, a, t], rate: 3}
      - {object: x, node: s, rate: 1}
      - {object: y, path: [s, b, a, t], rate: 1}
routers: {tiers: [{capacity: 1 object}]}
)";

  std::string refusal_of_path(const std::string& path) {
    return refusal(kKite, {"workload.0.demand.0.path=" + path});
  }
};

TEST_F(PathsAndPlans, APathBecomesARuleAndEndsAtTheFirstOrigin) {
  const auto rules = load(kKite).routers[0].classes[0].rules;
  ASSERT_EQ(rules.size(), 3);
  EXPECT_THAT(rules[0].path, ElementsAre(1, 1, 2));
  EXPECT_EQ(rules[0].share, 0.75);
  EXPECT_EQ(rules[0].weight, 3);
  EXPECT_THAT(rules[1].path, ElementsAre());
  EXPECT_THAT(rules[2].path, ElementsAre(1, 1));
}

TEST_F(PathsAndPlans, ATableCanGivePaths) {
  write("demand.csv", "item;source;path;rate\nx;;s > b > t;1\nx;s;s a t;1\n");
  const auto rules = load(kKite, {"workload.0.demand=demand.csv"}).routers[0].classes[0].rules;
  ASSERT_EQ(rules.size(), 2);
  EXPECT_EQ(rules[0].weight, 8);
  EXPECT_EQ(rules[1].weight, 2);
}

TEST_F(PathsAndPlans, BadPathsAreRefused) {
  EXPECT_THAT(refusal_of_path("[s, t]"), HasSubstr("no link between 's' and 't'"));
  EXPECT_THAT(refusal_of_path("[s, a, b, a, t]"), HasSubstr("passes 'a' twice"));
  EXPECT_THAT(refusal_of_path("[s, a]"), HasSubstr("must end at an origin"));
  EXPECT_THAT(refusal(kKite, {"workload.0.demand.0.node=a"}), HasSubstr("must start at 'a'"));
}

TEST_F(PathsAndPlans, BadPlacementsAreRefused) {
  const auto of = [&](const std::string& placement) {
    return refusal(kKite, {"routers.cache=static", "plan.placement=" + placement});
  };
  EXPECT_THAT(of("null"), HasSubstr("'static' needs plan.placement"));
  EXPECT_THAT(of("{s: [z]}"), HasSubstr("no object 'z'"));
  EXPECT_THAT(of("{s: [x, x]}"), HasSubstr("listed twice"));
  EXPECT_THAT(of("{s: [x, y]}"), HasSubstr("no room for 1 of its 2 objects"));
  EXPECT_THAT(of("{s: {x: 0.6, y: 0.5}}"), HasSubstr("no room"));
  EXPECT_EQ(of("{s: {x: 0.6, y: 0.4}}"), "it loaded");
}

TEST_F(PathsAndPlans, CandidatesAreTheLightestSimplePaths) {
  const Scenario scenario = load(kKite);
  input::CandidatePaths candidates(scenario);
  const OriginId t = scenario.catalog.origin_of_object[0];
  using Path = input::FacePath;
  EXPECT_THAT(candidates.find(0, t, {10, 5}),
              ElementsAre(Path{0, 2}, Path{1, 1, 2}, Path{1, 2}, Path{0, 1, 2}));
  EXPECT_EQ(candidates.find(0, t, {10, 4}).size(), 3);
  EXPECT_EQ(candidates.find(0, t, {2, 4}).size(), 2);
  EXPECT_THAT(candidates.find(3, t, {}), ElementsAre());
}

}  // namespace
}  // namespace tiernet
