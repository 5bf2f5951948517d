#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include "common/error.hpp"
#include "orchestrator/backend/docker/container_fleet.hpp"
#include "orchestrator/backend/mininet/kernel_limit.hpp"
#include "orchestrator/backend/swarm/placement.hpp"
#include "orchestrator/backend/tools/process.hpp"

namespace tiernet {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;
using testing::ThrowsMessage;

TEST(Placement, LaterRulesOverrideAndNamesComeBeforePatterns) {
  const Words names{"edge-1", "edge-2", "a:b=[c]"};
  const Words rules{"edge-*:site=west", "edge-2:site=east", "edge-2:disk=nvme",
                    "a:b=[c]:site=north"};
  EXPECT_THAT(
      place_routers(rules, names),
      ElementsAre(NodeLabels{{"site", "west"}}, NodeLabels{{"site", "east"}, {"disk", "nvme"}},
                  NodeLabels{{"site", "north"}}));
}

TEST(Placement, RefusesBadRules) {
  const Words names{"Seattle"};
  for (const char* rule :
       {"Seattle", "site=west", "Seattle:=west", "Seattle:site=", "Seattle:site"}) {
    EXPECT_THAT([&] { place_routers(Words{rule}, names); },
                ThrowsMessage<InputError>(HasSubstr("expected ROUTERS")));
  }
  EXPECT_THAT([&] { place_routers(Words{"Seatle:site=west"}, names); },
              ThrowsMessage<InputError>(HasSubstr("did you mean 'Seattle'")));
}

TEST(KernelLimits, TheExactOneCarriesThePayloadAndItsHeadersAtSpeed) {
  const CatalogConfig catalog{.sizes = {16384}, .mean_size = 16384};
  const LinkConfig link{.rate = Rate{10, Unit::objects}};
  EXPECT_DOUBLE_EQ(exact_limit(link, catalog, 5)->bits_per_second, 5 * 10 * 8 * (16384 + 2 * 256));
  EXPECT_FALSE(exact_limit({}, catalog, 5));
  EXPECT_FALSE(ceiling_limit({}, catalog, 5));
}

TEST(KernelLimits, TheCeilingHasRoomForTheLargestObjectsAndForInterests) {
  const CatalogConfig catalog{.sizes = {100, 1'000'000}, .mean_size = 500'050};
  EXPECT_GT(ceiling_limit({.rate = Rate{10, Unit::objects}}, catalog, 1)->bits_per_second,
            2 * 10 * 8e6);
  EXPECT_GT(ceiling_limit({.rate = Rate{1, Unit::bytes}}, catalog, 1)->bits_per_second, 10e6);
}

TEST(ComposeText, IsNeitherSyntaxNorAVariable) {
  EXPECT_EQ(compose_text("a \"$b\"\\\n"), R"("a \"$$b\"\\\u000a")");
}

TEST(Programs, GetInputAndVariablesAndMayPrintMoreThanAPipeHolds) {
  const std::string input(1 << 20, 'x');
  EXPECT_EQ(output_of({.command = {"sh", "-c", "cat; echo $WORD"},
                       .variables = {{"WORD", "!"}},
                       .input = input}),
            input + "!\n");
}

TEST(Programs, FailInOneLine) {
  EXPECT_THAT(
      [] { output_of({.command = {"sh", "-c", "echo first >&2; echo cause >&2; exit 3"}}); },
      ThrowsMessage<std::runtime_error>(testing::StrEq("sh: cause")));
  EXPECT_THAT([] { output_of({.command = {"sleep", "600"}}, [] { return true; }); },
              ThrowsMessage<std::runtime_error>(testing::StrEq("interrupted")));
  EXPECT_FALSE(succeeds({"./no such program"}));
}

}  // namespace
}  // namespace tiernet
