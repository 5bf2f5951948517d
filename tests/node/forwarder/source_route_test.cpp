#include "node/model/source_route.hpp"

#include <gmock/gmock.h>

#include "tests/support/test_network.hpp"

namespace tiernet::test {
namespace {

using testing::ElementsAre;

TEST(SourceRoute, IsTakenStepByStep) {
  Fields fields;
  set_source_route(fields, std::vector<FaceId>{0, 999'999, 2, 0});
  EXPECT_EQ(take_route_step(fields), 0);
  EXPECT_THAT(remaining_route(fields), ElementsAre(999'999, 2, 0));
  for (const FaceId face : {999'999, 2, 0}) EXPECT_EQ(take_route_step(fields), face);
  EXPECT_EQ(take_route_step(fields), std::nullopt);
}

/// Nodes 0 and 1 both have a link to the origin, 2, and send object 5 through each other.
std::vector<RouterConfig> crossing_triangle() {
  auto configs = line_of(3);
  configs[0].links.push_back({.neighbour = "2"});
  configs[2].links.push_back({.neighbour = "0"});
  configs[0].origin_routes = {{{1}}};
  for (const NodeId node : {0, 1}) {
    configs[node].links[0].delay = std::chrono::milliseconds(10);
    configs[node].classes[0].rules = {{.object = key_of(5), .path = {0, 1}, .weight = 2}};
  }
  set_catalog(configs, {.objects = 10, .sizes = {20'000}});
  return configs;
}

TEST(SourceRoute, CrossingInterestsDoNotWaitForEachOther) {
  TestNetwork network(crossing_triangle());
  network.ask(0, 5);
  network.ask(1, 5);
  network.drain();
  for (const NodeId node : {0, 1}) {
    EXPECT_DOUBLE_EQ(network.total_delay(node), 0.02);
    EXPECT_EQ(network.measured(node).links[0].data_packets, 3) << "every chunk takes the path";
    EXPECT_EQ(network.report(node).uncached_cost, 2);
  }
}

TEST(SourceRoute, AFaceThatDoesNotExistFallsBackOnTheRoutes) {
  auto configs = crossing_triangle();
  configs[0].classes[0].rules[0].path = {0, 77};
  TestNetwork network(configs);
  network.fetch(0, {5});
  EXPECT_EQ(network.requests(0).completed, 1);
}

TEST(AdmittedShare, ARejectedRequestDoesNotStallAClosedLoop) {
  auto configs = line_of(2);
  configs[0].links[0].delay = std::chrono::milliseconds(1);
  configs[0].classes[0].concurrency = 1;
  configs[0].classes[0].admit = 0.5;
  TestNetwork network(configs);
  for (ObjectId object = 0; object < 400; ++object) network.ask(0, object);
  network.drain();
  EXPECT_EQ(network.requests(0).completed + network.requests(0).rejected, 400);
  EXPECT_NEAR(static_cast<double>(network.requests(0).rejected), 200, 30);
}

}  // namespace
}  // namespace tiernet::test
