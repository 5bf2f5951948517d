#include <fmt/core.h>

#include "node/policy/registry.hpp"
#include "tests/orchestrator/scenario/fixture.hpp"

namespace tiernet {
namespace {

using ScenarioFile = ScenarioFolder;

TEST_F(ScenarioFile, GivesEachNodeItsConfiguration) {
  const Scenario scenario =
      load(kSmall, {"routers.tiers.1.rate=10 objects/s", "workload.0.retries=7"});
  ASSERT_EQ(scenario.routers.size(), 11);
  const RouterConfig& router = scenario.routers[0];
  EXPECT_EQ(router.name, "n0");
  EXPECT_EQ(router.links.at(1).neighbour, "n10");
  EXPECT_EQ(router.origin_routes.size(), 11);
  EXPECT_EQ(router.tiers.at(0).capacity, (Capacity{1 << 20, Unit::bytes}));
  EXPECT_EQ(router.tiers.at(1).write_rate, (Rate{10, Unit::objects}));
  EXPECT_EQ(router.forwarding.name, "lrt");
  EXPECT_EQ(router.catalog->size_of(99), 65536);
  EXPECT_EQ(router.classes.at(0).timeout, kDefaultLifetime);
  EXPECT_EQ(router.classes.at(0).retries, 7);
  EXPECT_EQ(router.limits.staging_bytes, Limits().staging_bytes);
}

TEST_F(ScenarioFile, ErrorsNameThePlaceTheKeyAndTheCause) {
  EXPECT_EQ(refusal("topology:\n  builtin: abilene\n  routng: fewest-hops\n"),
            "s.yaml:3: topology.routng: unknown key; did you mean 'routing'?");
  EXPECT_EQ(refusal("topology: {builtin: abilene}\nrouters:\n  cache: lur\n"),
            "s.yaml:3: routers.cache: unknown cache policy 'lur'; did you mean 'lru'?");
  EXPECT_EQ(refusal(kSmall, {"routers.tiers.0.capacity=5"}),
            "--set routers.tiers.0.capacity=5: routers.tiers.0.capacity: expected a capacity with "
            "its unit, such as 5 objects or 2GiB, found '5'");
  EXPECT_THAT(refusal(kSmall, {"routers.tiers.5.capacity=1MiB"}), HasSubstr("it has 2 items"));
  EXPECT_THAT(refusal(kSmall, {"routers.cache.omega=1"}), HasSubstr("'lru' has no such parameter"));
  EXPECT_THAT(refusal(kSmall, {"topology.links=[[a, b]]"}),
              HasSubstr("either 'builtin' or 'links'"));
  EXPECT_THAT(refusal(kSmall, {"version=3"}), HasSubstr("version: unknown value '3'"));
  EXPECT_EQ(refusal("seed: 1\nseed: 2\n"), "s.yaml:2: the key 'seed' is given twice");
  EXPECT_THAT(refusal("seed: [1\n"), HasSubstr("s.yaml:2: this is not valid YAML"));
  EXPECT_THAT(refusal(","), HasSubstr("not valid YAML"));
  EXPECT_THAT(refusal(""), HasSubstr("expected a scenario"));
}

TEST_F(ScenarioFile, OnlyANetworkThatStaysUpMayLackAWorkload) {
  EXPECT_EQ(requests_of(load("topology: {builtin: geant}")).size(), 0);
  EXPECT_THROW(load_scenario(folder_ / "s.yaml"), InputError);
}

TEST_F(ScenarioFile, AParameterCanBeSetOnAPlainNameInAnyOrder) {
  const RouterConfig router =
      load(kSmall, {"routers.cache.omega=0.25", "routers.cache=vip"}).routers[0];
  EXPECT_EQ(router.cache.parameters.at("omega"), "0.25");
  EXPECT_EQ(router.forwarding.name, "vip");
  EXPECT_THAT(refusal(kSmall, {"routers.cache=vip", "routers.cache.omega=-1"}),
              HasSubstr("routers.cache.omega: expected at least 0"));
}

TEST_F(ScenarioFile, ListItemsGoByIndexOrName) {
  const auto tiers = load(kSmall, {"routers.tiers.ssd.capacity=7 objects", "routers.tiers.0=null"})
                         .routers[0]
                         .tiers;
  ASSERT_EQ(tiers.size(), 1);
  EXPECT_EQ(tiers[0].capacity.amount, 7);
}

TEST_F(ScenarioFile, OverridesApplyToNodesAndGroups) {
  const Scenario scenario = load(R"(
topology: {links: [[a, b], [b, c.d]], roles: {consumer: a}}
routers:
  cache: {name: cost-lfu, omega: 2}
  tiers: [{capacity: 5 objects}]
  overrides:
    b: {cache: {omega: 3}}
    routers: {cache: {omega: 4}, aggregate: false}
)",
                                 {R"(routers.overrides."c.d".cache=fifo)"});
  EXPECT_TRUE(scenario.routers[0].tiers.empty());
  EXPECT_EQ(scenario.routers[0].cache.parameters.at("omega"), "2");
  EXPECT_EQ(scenario.routers[1].cache.parameters.at("omega"), "3");
  EXPECT_FALSE(scenario.routers[1].aggregate);
  EXPECT_EQ(scenario.routers[2].cache.name, "fifo");
  EXPECT_TRUE(scenario.routers[2].cache.parameters.empty());
}

TEST_F(ScenarioFile, CapacityCanBeAShareOfTheCatalog) {
  const auto capacity = [&](std::string_view set) {
    return load(kSmall, {"topology.builtin=garr-icarus", "catalog.objects=10000",
                         "routers.tiers.0.capacity=5%", set})
        .routers[4]
        .tiers.at(0)
        .capacity;
  };
  EXPECT_EQ(capacity("seed=1"), (Capacity{500, Unit::objects}));
  EXPECT_EQ(capacity("routers.tiers.0.per=network"), (Capacity{19, Unit::objects}));
  const Capacity in_bytes = capacity("catalog.size={uniform: [1kB, 3kB]}");
  EXPECT_EQ(in_bytes.unit, Unit::bytes);
  EXPECT_NEAR(static_cast<double>(in_bytes.amount), 1e6, 1e4);
}

TEST_F(ScenarioFile, TheResolvedScenarioRerunsFromAnyFolder) {
  write("data/links.csv", "from,to\nZürich,null\n");
  const Scenario first =
      load(kSmall, {"topology={file: data/links.csv}", "seed=9", "workload.0.at=['null']"});
  const Scenario again = load_scenario(write("elsewhere/resolved.yaml", first.resolved_yaml));
  EXPECT_EQ(listing(again), listing(first));
  EXPECT_EQ(again.name, "s");
  EXPECT_EQ(again.resolved_yaml, first.resolved_yaml);
}

TEST_F(ScenarioFile, VariantsAreOverridesThatKnowTheirLine) {
  const auto file = write("v.yaml", std::string(kSmall) + R"(variants:
  wary: {routers.cache: {name: vip, omega: 1}, routers.tiers.0.capacity: 5%}
  wrong:
    routers.cache: vpi
)");
  const auto variants = read_outline(file).variants;
  ASSERT_EQ(variants.size(), 2);
  EXPECT_EQ(variants[0].name, "wary");
  EXPECT_EQ(load_scenario(file, variants[0].overrides).routers[0].cache.parameters.at("omega"),
            "1");
  EXPECT_THAT([&] { load_scenario(file, variants[1].overrides); },
              testing::ThrowsMessage<InputError>(HasSubstr("v.yaml:14: routers.cache")));
}

TEST_F(ScenarioFile, AliasesWorkWithinLimits) {
  const Scenario scenario = load(R"(
topology: {builtin: abilene}
routers:
  tiers:
    - &fast {name: a, capacity: 3 objects}
    - {<<: *fast, name: b}
)");
  EXPECT_EQ(scenario.routers[0].tiers.at(1).capacity.amount, 3);

  std::string bomb = "a0: &a0 [x, x]\n";
  for (int level = 1; level < 25; ++level) {
    bomb += fmt::format("a{0}: &a{0} [*a{1}, *a{1}]\n", level, level - 1);
  }
  EXPECT_THAT(refusal(bomb), HasSubstr("aliases expand to more than"));
  EXPECT_THAT(refusal("a: &a [*a]"), HasSubstr("inside what it names"));
  EXPECT_THAT(refusal("a: " + std::string(100, '[') + std::string(100, ']')), HasSubstr("nested"));
}

TEST_F(ScenarioFile, PoliciesGetTheFactsTheyDeclare) {
  Registry::Entry entry = Registry::global().find(PolicyKind::placement, "lce");
  entry.declaration = {.name = "central", .facts = {"betweenness"}};
  Registry::global().add(entry);
  const Scenario scenario = load("topology: {links: [[a, b], [b, c], [b, d], [c, e], [d, e]]}",
                                 {"routers.placement=central"});
  std::vector<double> values;
  values.reserve(scenario.routers.size());
  for (const RouterConfig& router : scenario.routers)
    values.push_back(6 * router.facts.at("betweenness").at(0));
  EXPECT_THAT(values, testing::Pointwise(testing::DoubleEq(), {0.0, 3.5, 1.0, 1.0, 0.5}));
  EXPECT_TRUE(load(kSmall).routers[0].facts.empty());
}

TEST_F(ScenarioFolder, ALongLoadShowsItsSteps) {
  std::map<std::string, double, std::less<>> furthest;
  const std::vector<Override> large{{"catalog.objects", "2200000"},
                                    {"catalog.size", "{uniform: [1kB, 2kB]}"}};
  load_scenario(write("s.yaml", kSmall), large,
                {.on_progress = [&](std::string_view step, double share) {
                  furthest[std::string(step)] = share;
                }});
  for (const char* step : {"sizing objects", "placing objects", "ranking objects"}) {
    EXPECT_NEAR(furthest[step], 0.95, 0.01) << step;
  }
}

}  // namespace
}  // namespace tiernet
