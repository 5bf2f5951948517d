#include "orchestrator/backend/sim/detail.hpp"

#include "tests/orchestrator/sim/differential.hpp"

namespace tiernet {
namespace {

using testing::Optional;
using DetailNote = ScenarioFolder;

TEST_F(DetailNote, RecommendsObjectsOnlyForALongRunOfManyChunks) {
  const auto note = [&](std::string_view size, std::string_view duration, bool simulated = true) {
    return note_on_detail(
        load(kSmall, {"topology.link.rate=100Gbit/s", "topology.link.delay=5ms", size, duration}),
        simulated);
  };
  EXPECT_THAT(note("catalog.size=1MB", "workload.0.duration=10min"),
              Optional(HasSubstr("ten times faster")));
  EXPECT_FALSE(note("catalog.size=1MB", "workload.0.duration=10min", false));
  EXPECT_FALSE(note("catalog.size=1MB", "workload.0.duration=0.1s"));
  EXPECT_FALSE(note("catalog.size=32KiB", "workload.0.duration=10min"));
}

TEST_F(DetailNote, SaysWhenObjectsAreIgnoredAndTheRunIsThenThatOfPackets) {
  EXPECT_FALSE(note_on_detail(load(kSmall, {"detail=objects"}), true));
  EXPECT_THAT(note_on_detail(load(kSmall, {"detail=objects"}), false),
              Optional(HasSubstr("real routers")));
  for (const char* setting : {"topology.link.loss=1%", "workload.0.congestion=aimd",
                              "faults=[{at: 1s, router: n0, action: restart}]"}) {
    const Scenario objects = load(kSmall, {"detail=objects", setting});
    EXPECT_THAT(note_on_detail(objects, true), Optional(HasSubstr("does not model"))) << setting;
    EXPECT_EQ(describe(run_sim(objects, {})), describe(run_sim(load(kSmall, {setting}), {})));
  }
}

}  // namespace
}  // namespace tiernet
