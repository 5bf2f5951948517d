// Random schedules of reads, writes, expiry and crashes, each hit checked against what was asked
// for.
#include <map>

#include "tests/orchestrator/sim/differential.hpp"

namespace tiernet {
namespace {

std::string draw_trace(Picker& pick) {
  std::string rows = "time_ms,op,key,size,ttl,range_start,range_end\n";
  for (std::uint64_t row = 0, time = 0; row < 400; ++row, time += pick.below(40)) {
    const std::string operation = pick({"get", "get", "get", "get", "set", "set", "delete"});
    const std::uint64_t size = 1 + pick.below(100'000);
    const std::uint64_t first = pick.below(size);
    const std::string range =
        pick.below(3) == 0 ? fmt::format("{},{}", first, first + pick.below(size - first)) : ",";
    rows += fmt::format("{},{},k{},{},{},{}\n", time, operation, pick.below(8), size,
                        pick({"0", "0", "1", "3"}), range);
  }
  return rows;
}

std::string draw_network(Picker& pick) {
  std::string text = "topology:\n  " + pick({"links: [[a, b], [b, c], [c, d]]",
                                             "links: [[a, b], [a, c], [b, d], [c, d]]"});
  text += "\n  roles: {origin: d" + pick({"", ", consumer: a"}) +
          "}\n  link: {delay: " + pick({"0ms", "3ms", "30ms"});
  text += pick({"", ", rate: 50Mbit/s"}) + "}\ndetail: " + pick({"packets", "objects"});
  text += "\nworkload: [{trace: t.csv, slice: 32KiB, writes: " + pick({"invalidate", "through"}) +
          pick({"", "", ", concurrency: 2"}) + "}]\n";
  text += "routers:\n  cache: " + pick({"lru", "fifo", "s3fifo", "sieve", "slru", "lfu", "cost-lfu",
                                        "random", "hcm", "crrp", "adaptive", "vip"});
  text += "\n  tiers: [{capacity: 120kB" + pick({"", ", read_on_evict: true, rate: 5MB/s"}) +
          "}, {medium: file, capacity: 500kB, keep: true, path: kept}]\n";
  if (pick.below(2) == 0) return text;
  const std::uint64_t crash = 500 + pick.below(5000);
  return text + fmt::format(
                    "faults: [{{at: {}ms, router: b, action: {}}}, {{at: {}ms, router: b, action: "
                    "restart}}]\n",
                    crash, pick({"kill", "stop"}), crash + 1 + pick.below(1000));
}

using Versions = ScenarioFolder;

// A consumer counts Data of any other version or size as corrupt.
TEST_F(Versions, NoRequestIsAnsweredByAnotherVersion) {
  std::uint64_t hits = 0;
  std::uint64_t freed = 0;
  // In the first of these a train is parted, and its late chunks must still be asked for again.
  constexpr std::uint64_t kFirstSeed = 1364;
  for (std::uint64_t seed = kFirstSeed; seed < kFirstSeed + scenarios_to_draw(300); ++seed) {
    Picker pick(seed);
    write("t.csv", draw_trace(pick));
    const std::string text = draw_network(pick);
    const Scenario scenario = load(text);
    RequestCounters sum;
    for (const NodeReport& node : run_sim(scenario, {}).nodes) {
      const Ledger& ledger = node.ledger(Purpose::measured);
      sum += ledger.classes[0].requests;
      for (const TierCounters& tier : ledger.tiers) freed += tier.invalidated + tier.expired;
    }
    SCOPED_TRACE(fmt::format("seed {}\n{}", seed, text));
    EXPECT_EQ(sum.corrupt, 0);
    EXPECT_EQ(sum.completed + sum.failed, scenario.request_count);
    EXPECT_EQ(sum.writes, scenario.classes[0].writes);
    EXPECT_EQ(sum.deletes, scenario.classes[0].deletes);
    EXPECT_EQ(sum.bytes_by_cache + sum.bytes_by_origin + sum.bytes_by_aggregation, sum.bytes);
    EXPECT_TRUE(sum.failed == 0 || !scenario.faults.empty());
    hits += sum.by_cache;
  }
  EXPECT_GT(hits, 1000);
  EXPECT_GT(freed, 1000);
}

TEST_F(Versions, EachRequestNamesTheLatestWrite) {
  Picker pick(1);
  write("t.csv", draw_trace(pick));
  std::map<ObjectKey, Version> written;
  for (const auto& [node, request] : requests_of(load(draw_network(pick)))) {
    if (!request.is_read()) ++written[request.object];
    EXPECT_EQ(request.version, written[request.object]);
  }
}

}  // namespace
}  // namespace tiernet
