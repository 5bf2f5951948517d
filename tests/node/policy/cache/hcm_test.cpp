// HCM, and the baselines of its paper.
#include <gmock/gmock.h>

#include "common/error.hpp"
#include "node/policy/registry.hpp"
#include "tests/node/policy/lone_router.hpp"

namespace tiernet::test {
namespace {

using namespace std::chrono_literals;

class Hcm : public testing::Test {
 protected:
  static constexpr Field<std::uint64_t> kPop{"hcm.pop"};
  static constexpr Field<std::uint32_t> kRed{"hcm.red"};
  static constexpr Field<std::uint32_t> kDist{"hcm.dist"};
  using Record = std::array<std::uint64_t, 3>;

  /// Data that has this record once the router has added its own hop.
  static Data bearing(Record record) {
    Data data{.freshness = kAlwaysFresh};
    data.fields.set(kPop, record[0]);
    data.fields.set(kRed, static_cast<std::uint32_t>(record[1]));
    data.fields.set(kDist, static_cast<std::uint32_t>(record[2] - 1));
    return data;
  }

  static Record record_in(const Fields& fields) {
    return {*fields.get(kPop), *fields.get(kRed), *fields.get(kDist)};
  }

  static RouterConfig config(decltype(PolicyChoice::parameters) parameters = {}) {
    return LoneRouter::with({"hcm", std::move(parameters)}, {tier_of(1), tier_of(3)});
  }

  /// Plays the worked example up to its last row, and checks each.
  static void play_example(LoneRouter& router) {
    struct Row {
      char object;
      Record record;
      const char* dram;
      const char* ssd;
    };
    for (const Row& row : {Row{'A', {1, 0, 2}, "A", ""}, Row{'B', {1, 0, 2}, "B", "A"},
                           Row{'C', {1, 0, 1}, "C", "A"}, Row{'B', {1, 0, 2}, "C", "AB"},
                           Row{'D', {4, 1, 1}, "D", "ABC"}, Row{'E', {2, 1, 3}, "E", "ABC"},
                           Row{'F', {1, 0, 1}, "F", "BCE"}, Row{'G', {1, 0, 1}, "G", "BCE"}}) {
      ASSERT_FALSE(router.ask(row.object));
      router.deliver(row.object, bearing(row.record));
      EXPECT_EQ(router.contents(0), row.dram) << "after " << row.object;
      EXPECT_EQ(router.contents(1), row.ssd) << "after " << row.object;
    }
  }

  static RouterConfig example_config() {
    RouterConfig example = config();
    example.seed = first_seed([&](std::uint64_t seed) {
      Random random = generator_of(seed, example.name, "cache");
      const auto draws = [&](double low, double high) {
        const double draw = random.uniform();
        return low <= draw && draw < high;
      };
      // The fourth and the last would be admitted if copies upstream and min_pop did not count.
      return draws(0, 0.1) && draws(0.1, 1) && draws(0, 0.1) && draws(0.05, 0.1) &&
             draws(0, 0.05) && draws(0, 0.1);
    });
    return example;
  }
};

TEST_F(Hcm, WorkedExample) {
  LoneRouter router(example_config());
  play_example(router);
  EXPECT_TRUE(router.ask('B'));
  EXPECT_EQ(record_in(router.last_answer()), (Record{3, 1, 2}));
  EXPECT_EQ(router.contents(0), "G");
  EXPECT_EQ(router.counters(0).hits + router.counters(1).hits, 1);
  EXPECT_EQ(router.counters(1).admissions, 4);
  EXPECT_EQ(router.report().policy_metrics.at("hcm_filtered_writes").value, 3);
  EXPECT_EQ(router.report().policy_metrics.at("hcm_ghost_writes").value, 1);

  // The lists end as ghost D F, high B and low C E. F is worth 2 and D 5, against 3.5.
  router.fetch('F', bearing({1, 0, 1}));
  EXPECT_EQ(router.contents(1), "BEF");
  router.fetch('D', bearing({1, 0, 1}));
  EXPECT_EQ(router.contents(1), "BDF");
  EXPECT_EQ(router.contents(0), "G");
}

TEST_F(Hcm, TakesDataWithoutFieldsToComeFromTheOrigin) {
  LoneRouter router(config());
  router.fetch('A');
  EXPECT_EQ(record_in(router.last_answer()), (Record{1, 1, 1}));
}

TEST_F(Hcm, CountsNoCopyAndLeavesTheGhostWherePlacementDeclines) {
  RouterConfig declining = config({{"load", "0"}});
  declining.placement = {"lcd"};
  LoneRouter router(declining);
  router.fetch("AB");

  Data copied_above = bearing({7, 2, 4});
  copied_above.fields.set(Field<std::uint32_t>{"path.passed"}, 1);
  router.fetch('A', copied_above);
  EXPECT_EQ(record_in(router.last_answer()), (Record{7, 2, 4}));
  EXPECT_EQ(router.contents(1), "");
  router.fetch('A');
  EXPECT_EQ(router.contents(1), "A");
}

TEST_F(Hcm, TheUtilityDecidesWhatTheSsdKeeps) {
  const auto survivors = [](const char* utility) {
    LoneRouter router(config({{"load", "1"}, {"min_pop", "0"}, {"utility", utility}}));
    router.fetch('A', bearing({9, 0, 1}));
    router.fetch('B', bearing({1, 0, 8}));
    router.fetch('C', bearing({4, 0, 4}));
    router.fetch("XYZ");
    return router.contents(1);
  };
  EXPECT_EQ(survivors("pop"), "AXY");
  EXPECT_EQ(survivors("dist"), "BXY");
  EXPECT_EQ(survivors("pop-dist"), "CXY");
}

TEST_F(Hcm, ForgetsGhostsBeyondWhatTheSsdHolds) {
  LoneRouter router(config({{"load", "0"}}));
  router.fetch("ABCDE");
  router.fetch("BA");
  EXPECT_EQ(router.contents(0), "A");
  EXPECT_EQ(router.contents(1), "B");
}

TEST_F(Hcm, FiltersAnObjectThatIsTooLargeForDram) {
  LoneRouter router(
      LoneRouter::with({"hcm", {{"load", "0"}}}, {tier_of_bytes(10), tier_of_bytes(100)}));
  router.fetch('A', {.size = 50});
  EXPECT_FALSE(router.holds('A'));
  router.fetch('A', {.size = 50});
  EXPECT_EQ(router.contents(1), "A");
}

TEST_F(Hcm, SpendsItsWriteBudgetAndNoMore) {
  for (const std::uint64_t per_second : {1, 4}) {
    LoneRouter router(
        LoneRouter::with({"hcm", {{"write_budget", std::to_string(per_second) + " objects/s"}}},
                         {tier_of(5), tier_of(50)}));
    Random random(1);
    for (; router.now < 200s; router.now += 20ms) {
      router.fetch(static_cast<ObjectId>(random.below(200)));
    }
    EXPECT_LE(router.counters(1).admissions, 200 * per_second);
    EXPECT_GE(router.counters(1).admissions, 190 * per_second) << "at most 10 s can be left";
  }
}

TEST_F(Hcm, KeepsToTheBudgetOfItsTier) {
  RouterConfig budgeted = config({{"load", "1"}, {"min_pop", "0"}});
  budgeted.tiers[1].write_budget = Rate{0.2};
  LoneRouter router(budgeted);
  router.now = 1h;
  router.fetch("ABCDEFGHIJKLMNOP");
  EXPECT_EQ(router.counters(1).admissions, 2) << "all that 10 s can save up";
}

TEST_F(Hcm, RefusesAnyNumberOfTiersButTwoOrNone) {
  for (const char* name : {"hcm", "ucache"}) {
    EXPECT_NO_THROW(Registry::global().check(LoneRouter::with({name}, {})));
    EXPECT_THAT([&] { Registry::global().check(LoneRouter::with({name}, {tier_of(1)})); },
                testing::ThrowsMessage<InputError>(testing::HasSubstr("exactly 2 tiers")));
  }
}

TEST(Probationary, WritesOnlyVictimsThatHadAHit) {
  LoneRouter router(LoneRouter::with({"probationary"}, {tier_of(1), tier_of(2)}));
  router.fetch("AABCCD");
  EXPECT_EQ(router.contents(1), "AC");
  router.fetch("ADE");
  EXPECT_EQ(router.contents(0), "E");
  EXPECT_EQ(router.contents(1), "AD");
}

TEST(Ucache, WritesOnlyTheVictimsOfItsSecondList) {
  LoneRouter router(LoneRouter::with({"ucache"}, {tier_of(2), tier_of(2)}));
  router.fetch("ABBC");
  EXPECT_EQ(router.contents(0), "BC");
  EXPECT_EQ(router.contents(1), "");
  router.fetch("A");
  EXPECT_EQ(router.contents(0), "AC") << "a ghost returns to the second list";
  EXPECT_EQ(router.contents(1), "B");
  router.fetch("C");
  EXPECT_EQ(router.contents(0), "C") << "a promotion pushes A out";
  EXPECT_EQ(router.contents(1), "AB");
  router.fetch("BDD");
  EXPECT_EQ(router.contents(1), "BC");
}

TEST(Lfu, AsTheHcmPaperRunsItWritesEveryVictimWithItsCount) {
  LoneRouter router(LoneRouter::with({"lfu", {{"admission", "always"}}}, {tier_of(1), tier_of(2)}));
  router.fetch("AABCD");
  EXPECT_EQ(router.contents(0), "D");
  EXPECT_EQ(router.contents(1), "AC");
  EXPECT_EQ(router.counters(1).admissions, 3);
}

}  // namespace
}  // namespace tiernet::test
