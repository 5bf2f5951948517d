#include <csignal>
#include <fstream>
#include <set>

#include <gmock/gmock.h>
#include <gtest/gtest.h>
#include <unistd.h>

#include "common/error.hpp"
#include "orchestrator/sweep/runner.hpp"

namespace tiernet {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;

std::vector<std::string> varied_values(std::string_view list) {
  std::vector<std::string> values;
  for (const SweepAxis::Choice& choice : vary_key("key", list).choices) {
    values.push_back(choice.value);
  }
  return values;
}

TEST(Vary, SplitsOnlyAtOuterCommas) {
  EXPECT_THAT(varied_values("lru, {name: vip, omega: 1} ,[a, [b, c]]"),
              ElementsAre("lru", "{name: vip, omega: 1}", "[a, [b, c]]"));
  EXPECT_THAT(varied_values(R"("a,\",b",'it''s, so',o'clock,{k: "]"})"),
              ElementsAre(R"("a,\",b")", "'it''s, so'", "o'clock", R"({k: "]"})"));
}

TEST(Vary, RefusesEmptyAndRepeatedValues) {
  for (const char* list : {"", "a,", "a,,b", "a,b,a"}) {
    EXPECT_THROW(vary_key("key", list), InputError) << list;
  }
}

TEST(Shard, RefusesAllButAPartOfAWhole) {
  EXPECT_EQ(parse_shard("2/3").index, 2);
  for (const char* text : {"0/3", "4/3", "1", "1/", "/1", "1/0", "-1/2", "1/2x"}) {
    EXPECT_THROW(parse_shard(text), InputError) << text;
  }
}

TEST(RunName, KeepsApartValuesThatLookAlikeInAFileName) {
  std::set<std::string> names;
  for (const char* value : {"a b", "a/b", "a-b", "é", "è"}) {
    names.insert(Sweep().run_name({.values = {value}}, 1));
  }
  EXPECT_EQ(names.size(), 5);
  EXPECT_EQ(Sweep().run_name({.values = {"cost-lfu", "0.25"}}, 7), "cost-lfu_0.25_seed-7");
}

RunOutcome fail_by_seed(const Scenario& scenario, const RunOptions& /*options*/) {
  if (scenario.seed == 2) std::raise(SIGKILL);
  if (scenario.seed == 3) throw std::runtime_error("no engine");
  RunOutcome outcome;
  for (const RouterConfig& router : scenario.routers) outcome.nodes.emplace_back(router);
  if (scenario.seed == 4) outcome.failure = "router a died";
  return outcome;
}

TEST(RunJobs, NamesEachKindOfFailureAndKeepsTheOtherRuns) {
  const auto folder =
      std::filesystem::path(testing::TempDir()) / ("sweep-" + std::to_string(getpid()));
  std::filesystem::create_directories(folder);
  std::ofstream(folder / "s.yaml")
      << "version: 1\ntopology: {builtin: abilene}\n"
         "catalog: {objects: 5, size: 1KiB}\n"
         "workload: [{popularity: {zipf: 1}, rate: 1/s, duration: 5s}]\n"
         "routers: {cache: none}\n";
  const SweepRequest request{
      .scenario = folder / "s.yaml", .seeds = 5, .backend = {"faulty", fail_by_seed}};
  const Sweep sweep = check_sweep(request).sweep;
  run_jobs(request, list_jobs(sweep, folder), 2, {});

  const ComparisonRow row = publish_sweep(sweep, folder).rows.at(0);
  std::vector<std::string> failures;
  failures.reserve(row.runs.size());
  for (const StoredRun& run : row.runs) failures.push_back(run.record.failure);
  EXPECT_THAT(failures, ElementsAre("", HasSubstr("signal 9"), "no engine", "router a died", ""));
  EXPECT_EQ(row.finished().size(), 2);
  std::filesystem::remove_all(folder);
}

}  // namespace
}  // namespace tiernet
