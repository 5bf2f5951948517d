#include <algorithm>
#include <map>

#include "tests/orchestrator/scenario/fixture.hpp"

namespace tiernet {
namespace {

class Topologies : public ScenarioFolder {
 protected:
  Scenario from_file(const std::string& text, std::initializer_list<std::string_view> sets = {}) {
    write("net", text);
    return load("topology: {file: net}", sets);
  }
  std::string refusal_of(const std::string& text) {
    write("net", text);
    return refusal("topology: {file: net}");
  }

  static std::vector<std::string> names_with(const Scenario& scenario, Role role) {
    std::vector<std::string> names;
    for (const TopologyNode& node : scenario.topology.nodes) {
      if (node.role == role) names.push_back(node.name);
    }
    return names;
  }

  static std::string next_hops(const Scenario& scenario, NodeId node) {
    std::string names;
    for (const FaceId face : scenario.routers[node].origin_routes[0].next_hops) {
      names += face == kLocalFace ? "-" : scenario.routers[node].links[face].neighbour;
    }
    return names;
  }
};

TEST_F(Topologies, RoutesTakeEveryShortestPathInTheOrderOfTheNodes) {
  const std::string diamond = R"(
topology:
  links:
    - {from: s, to: b, weight: 0.1}
    - {from: s, to: a, weight: 0.3}
    - {from: a, to: t, weight: 0}
    - {from: b, to: t, weight: 0.2}
    - {from: s, to: t, weight: 5}
  nodes: [s, a, b, t]
catalog: {origins: [{object: x, origin: t}]}
)";
  EXPECT_EQ(next_hops(load(diamond), 0), "t");
  const Scenario weighted = load(diamond, {"topology.routing=least-weight"});
  EXPECT_EQ(next_hops(weighted, 0), "ab");
  EXPECT_EQ(next_hops(weighted, 1), "t");
  EXPECT_EQ(next_hops(weighted, 3), "-");
}

TEST_F(Topologies, AnObjectWithSeveralOriginsIsRoutedToTheNearest) {
  const Scenario scenario =
      load("topology: {generate: line}\ncatalog: {origins: [{object: x, origin: [n4, n0]}]}");
  EXPECT_THAT(scenario.catalog.origin_nodes, ElementsAre(ElementsAre(0, 4)));
  EXPECT_EQ(next_hops(scenario, 1), "n0");
  EXPECT_EQ(next_hops(scenario, 2), "n1n3");
}

TEST_F(Topologies, ParallelLinksMergeAndIslandsGo) {
  const Scenario scenario = from_file(
      "from,to,rate,delay\nx,y,,\na,b,1MB/s,5ms\na,b,2MB/s,3ms\nb,a,3MB/s,4ms\nb,c,,\nc,c,,\n");
  EXPECT_THAT(names_with(scenario, Role::router), ElementsAre("a", "b", "c"));
  EXPECT_EQ(scenario.topology.links.at(0).settings.rate, (Rate{3e6, Unit::bytes}));
  EXPECT_EQ(scenario.topology.links.at(0).settings.delay, 3ms);
  EXPECT_THAT(scenario.notes,
              testing::IsSupersetOf(
                  {HasSubstr("parallel"), HasSubstr("in 2 components"), HasSubstr("to itself")}));
}

TEST_F(Topologies, AListOfPairsNeedsNoHeader) {
  for (const char* text : {"a,b\nb,c\n", "# edges\n1 2\n2 3\n", "u\tv\nv\ts1\n"}) {
    EXPECT_EQ(from_file(text).topology.links.size(), 2) << text;
  }
}

TEST_F(Topologies, AnAccentedNameIsOneNodeHoweverItIsWritten) {
  const Scenario scenario =
      from_file("from,to\nZu\u0308rich,b\nZ\xfcrich,c\n", {"topology.roles.origin=ZÜRICH"});
  EXPECT_THAT(names_with(scenario, Role::origin), ElementsAre("Zürich"));
  EXPECT_EQ(scenario.topology.links.size(), 2);
  EXPECT_THAT(scenario.notes, testing::Contains(HasSubstr("Windows-1252")));
}

TEST_F(Topologies, DefaultsYieldToTheFileUnlessItIsIgnored) {
  const std::string table = "from,to,delay\na,b,5ms\nb,c,\n";
  const auto links = from_file(table, {"topology.link={delay: 1ms, weight: delay}"}).topology.links;
  EXPECT_EQ(links[0].settings.weight, 5);
  EXPECT_EQ(links[1].settings.delay, 1ms);
  EXPECT_EQ(from_file(table, {"topology.link.delay=1ms", "topology.ignore=delay"})
                .topology.links[0]
                .settings.delay,
            1ms);
}

TEST_F(Topologies, GraphmlAndGmlGiveTheSameNetwork) {
  const std::string graphml = R"(<?xml version="1.0"?><graphml>
<key id="k" for="node" attr.name="label"/><key id="y" for="node" attr.name="Latitude"/>
<key id="x" for="node" attr.name="Longitude"><default>0</default></key>
<key id="s" for="edge" attr.name="LinkSpeedRaw"/><graph edgedefault="undirected">
<edge source="0" target="1"><data key="s">8e6</data></edge>
<edge source="1" target="0"><data key="s">8e6</data></edge><edge source="1" target="2"/>
<node id="0"><data key="k">Gen&#232;ve</data><data key="y">0</data></node>
<node id="1"><data key="k">IX</data><data key="y">9</data></node>
<node id="2"><data key="k">IX</data></node></graph></graphml>)";
  const std::string gml = R"(Creator "a [tool]" # comment
graph [ node [ id 0 label "Gen&#232;ve" Latitude 0 Longitude 0 graphics [ x 1 ] ]
node [ id 1 label "IX" Latitude 9 Longitude 0 ] node [ id 2 label "IX" ]
edge [ source 0 target 1 LinkSpeedRaw 8e6 ] edge [ source 1 target 0 LinkSpeed "8" LinkSpeedUnits "M" ]
edge [ source 1 target 2 ] ])";
  for (const std::string& text : {graphml, gml}) {
    const Scenario scenario = from_file(text, {"topology.roles.origin=2"});
    EXPECT_THAT(names_with(scenario, Role::router), ElementsAre("Genève", "IX (1)"));
    EXPECT_EQ(scenario.topology.links.at(0).settings.rate, (Rate{2e6, Unit::bytes}));
    // Nine degrees are 1,000.75 km. The link without coordinates gets the median.
    EXPECT_EQ(scenario.topology.links.at(0).settings.delay, 5004us);
    EXPECT_EQ(scenario.topology.links.at(1).settings.delay, 5004us);
  }
}

TEST_F(Topologies, GraphmlIsReadInItsDeclaredEncoding) {
  const Scenario scenario = from_file(
      "<?xml version=\"1.0\" encoding=\"ISO-8859-2\"?><graphml><graph><node "
      "id=\"\xa3\xf3\x64\xbc\"/></graph></graphml>");
  EXPECT_EQ(scenario.topology.nodes.at(0).name, "Łódź");
}

TEST_F(Topologies, EmulatorFormatsKeepTheirFigures) {
  const Scenario mini =
      from_file("[nodes]\na: _\nb: _\n[switches]\ns: _\n[links]\na:s delay=10ms bw=8 loss=1\ns:b");
  EXPECT_THAT(names_with(mini, Role::relay), ElementsAre("s"));
  EXPECT_EQ(mini.topology.links[0].settings.rate, (Rate{1e6, Unit::bytes}));
  EXPECT_EQ(mini.topology.links[0].settings.loss, 0.01);

  const LinkConfig link =
      from_file("router\nrouter0 NA 1 1\nb NA 1 2\nlink\nrouter0\tb 8Mbps 7 5ms 20\n")
          .topology.links.at(0)
          .settings;
  EXPECT_EQ(link.rate, (Rate{1e6, Unit::bytes}));
  EXPECT_EQ(link.weight, 7);
  EXPECT_EQ(link.delay, 5ms);
}

TEST_F(Topologies, RocketfuelLatenciesAndWeightsCombine) {
  write("latencies.intra", "Perth,+AU1 Darwin,+AU2 7\nDarwin,+AU2 Perth,+AU1 7\n");
  write("weights.intra", "Darwin,+AU2 Perth,+AU1 2.5\n");
  const auto links =
      load("topology: {file: latencies.intra, weights: weights.intra}").topology.links;
  ASSERT_EQ(links.size(), 1);
  EXPECT_EQ(links[0].settings.delay, 7ms);
  EXPECT_EQ(links[0].settings.weight, 2.5);
  EXPECT_THAT(
      names_with(
          from_file("7 @Rome + bb\t(3) &1 -> <9> {-5} =x r0\n9 @Bari (1) -> <7> =y r0\n-5 =z r1\n"),
          Role::router),
      ElementsAre("7", "9"));
}

TEST_F(Topologies, BrokenFilesAreNamedWithTheirLine) {
  EXPECT_EQ(
      refusal_of(
          "<graphml><graph>\n<node id='a'/>\n<edge source='a' target='b'/></graph></graphml>"),
      "net:3: no node has the id 'b'");
  EXPECT_THAT(refusal_of("<graphml>\n<graph>\n</graphml>"),
              HasSubstr("net:3: this is not valid XML"));
  EXPECT_EQ(refusal_of("graph [\n node [ id 0\n"), "net:2: this '[' is never closed");
  std::string deep = "graph [";
  for (int level = 0; level < 1000; ++level) deep += " a [";
  EXPECT_THAT(refusal_of(deep), HasSubstr("nested"));
  EXPECT_THAT(refusal_of("[nodes]\nalpha: _\n[links]\nalpha:alpah\n"),
              HasSubstr("net:4: the node 'alpah'"));
  EXPECT_THAT(refusal_of("from,to,delay\na,b,5\n"),
              HasSubstr("net:2: delay: expected a time with its unit"));
  EXPECT_THAT(refusal_of("left,right\na,b\nb,c\n"),
              HasSubstr("net:1: expected a header with a column for 'from'"));
}

TEST_F(Topologies, EveryNodeHasANameOfItsOwnThatIsText) {
  EXPECT_EQ(refusal_of("[nodes]\n:a _\n"), "net:2: the node has no name");
  for (const std::string node : {"id \"&#x110000;\"", "id 1 label \"&#xD800;\""}) {
    EXPECT_THAT(refusal_of("graph [ node [ " + node + " ] ]"),
                HasSubstr("net:1: the node's name has a character"));
  }
  const Scenario twins = from_file(
      "graph [ node [ id 1 label \"u\u0308\" ] node [ id 2 label \"ü\" ] edge [ source 1 target 2 "
      "] ]");
  EXPECT_THAT(names_with(twins, Role::router), ElementsAre("ü (1)", "ü (2)"));
}

TEST_F(Topologies, RolesComeByRule) {
  const Scenario tree =
      load("topology: {generate: {name: tree, depth: 2}, roles: {consumer: leaves, origin: root}}");
  EXPECT_THAT(names_with(tree, Role::consumer), ElementsAre("n3", "n4", "n5", "n6"));
  EXPECT_THAT(names_with(tree, Role::origin), ElementsAre("n0"));

  const Scenario garr = load(
      "topology: {builtin: garr, roles: {origin: {count: 1, pick: highest-degree}, consumer: "
      "{count: 59}}}");
  EXPECT_THAT(names_with(garr, Role::origin), ElementsAre("37"));
  EXPECT_EQ(names_with(garr, Role::router).size(), 1);
  EXPECT_THAT(refusal(kSmall, {"topology.roles.consumer=leaves"}), HasSubstr("selects no node"));
  EXPECT_THAT(refusal(kSmall, {"topology.roles.consumer=leavs"}),
              HasSubstr("did you mean 'leaves'"));
}

TEST_F(Topologies, BuiltInAndGeneratedGraphsHaveThePublishedSizes) {
  struct Size {
    std::size_t nodes, least_links, most_links;
  };
  const std::map<std::string, Size> sizes{
      {"abilene", {11, 14, 14}},        {"geant", {34, 46, 46}},
      {"garr", {61, 75, 75}},           {"garr-icarus", {61, 75, 75}},
      {"abilene-9", {9, 13, 13}},       {"geant-22", {22, 33, 33}},
      {"dtelekom-68", {68, 273, 273}},  {"line", {5, 4, 4}},
      {"tree", {15, 14, 14}},           {"cycle", {30, 30, 30}},
      {"grid-2d", {100, 180, 180}},     {"hypercube", {128, 448, 448}},
      {"expander", {100, 340, 340}},    {"erdos-renyi", {100, 430, 560}},
      {"regular", {100, 150, 150}},     {"watts-strogatz", {100, 200, 200}},
      {"small-world", {100, 225, 265}}, {"barabasi-albert", {100, 384, 384}},
      {"tiers", {240, 344, 344}},
  };
  for (const TopologyOffer& offer : list_topologies()) {
    const Topology topology =
        load((offer.generated ? "topology:\n generate: " : "topology:\n builtin: ") + offer.name)
            .topology;
    const Size size = sizes.at(offer.name);
    EXPECT_EQ(topology.nodes.size(), size.nodes) << offer.name;
    EXPECT_GE(topology.links.size(), size.least_links) << offer.name;
    EXPECT_LE(topology.links.size(), size.most_links) << offer.name;
  }
  EXPECT_THAT(refusal("topology: {generate: {name: erdos-renyi, probability: 0.001}}"),
              HasSubstr("no draw gave a connected graph"));
  EXPECT_THAT(refusal("topology: {generate: {name: tree, depth: 30}}"),
              HasSubstr("more than 1,000,000 nodes"));
}

TEST_F(Topologies, TheTiersGraphHasThePapersDelaysAndOrigins) {
  const Scenario scenario =
      load("topology: {generate: tiers}\ncatalog: {objects: 280, origins: {assign: in-turn}}");
  std::map<bool, std::pair<double, int>> by_wan;
  for (const TopologyLink& link : scenario.topology.links) {
    auto& [seconds, count] = by_wan[std::max(link.from, link.to) < 100];
    seconds += to_seconds(link.settings.delay);
    ++count;
  }
  EXPECT_NEAR(by_wan[true].first / by_wan[true].second, 0.79, 1e-6);
  EXPECT_NEAR(by_wan[false].first / by_wan[false].second, 0.12, 1e-6);
  EXPECT_EQ(scenario.catalog.origin_nodes.size(), 140);
  EXPECT_EQ(std::ranges::count(scenario.catalog.origin_of_object, 139), 2);
}

}  // namespace
}  // namespace tiernet
