// Laws that hold in every run, tried on random scenarios with faults. TIERNET_FAULT_SCHEDULES sets
// how many.
#include <fmt/format.h>

#include "orchestrator/backend/sim/virtual_network.hpp"
#include "tests/orchestrator/scenario/fixture.hpp"

namespace tiernet {
namespace {

/// A ring with a chord, whose demand may overload it. All that breaks is repaired at 9 s.
class RandomScenario {
 public:
  explicit RandomScenario(std::uint64_t seed) : random_(seed), nodes_(4 + random_.below(3)) {
    for (std::uint64_t node = 0; node < nodes_; ++node) links_.push_back(link_from(node));
    text_ = fmt::format("version: {}\nseed: {}\n", pick({"1", "2"}), seed);
    text_ += fmt::format("topology: {{links: [{}, [0, 2]], link: {{rate: {}, delay: {}}}}}\n",
                         fmt::join(links_, ", "), pick({"1Mbit/s", "6Mbit/s", "30 objects/s"}),
                         pick({"0ms", "3ms", "40ms"}));
    text_ += fmt::format("catalog: {{objects: 40, size: {}}}\nworkload:\n",
                         pick({"8KiB", "30KiB", "{uniform: [1KiB, 100KiB]}"}));
    add_class(fmt::format("rate: {}/s, duration: 8s", 2 + random_.below(8)));
    add_class(pick({"rate: 1/s, duration: 6s", "rate: 2/s, duration: 6s, concurrency: 2"}));
    text_ += fmt::format(
        "  - {{name: lone, objects: 1, popularity: uniform, at: [{}], start: 900s, rate: 1/s, "
        "requests: 1}}\n",
        random_.below(nodes_));
    text_ += fmt::format(
        "routers:\n  aggregate: {}\n  tiers:\n    - {{name: dram, capacity: 2 objects}}\n"
        "    - {{name: ssd, capacity: 9 objects, rate: {}, read_on_evict: {}}}\n",
        pick({"true", "false"}), pick({"40 objects/s", "1MB/s"}), pick({"true", "false"}));
    draw_faults();
  }

  [[nodiscard]] std::string text(bool with_faults) const {
    return with_faults ? text_ + faults_ : text_;
  }
  std::string pick(std::initializer_list<const char*> words) {
    return words.begin()[random_.below(words.size())];
  }

 private:
  [[nodiscard]] std::string link_from(std::uint64_t node) const {
    return fmt::format("[{}, {}]", node, (node + 1) % nodes_);
  }

  void add_class(const std::string& demand) {
    text_ += fmt::format("  - {{popularity: {{zipf: 0.8}}, {}", demand);
    text_ += pick({"", ", warmup: 1s", ", warmup: 40%"});
    text_ +=
        pick({"", ", timeout: 500ms", ", window: 3", ", congestion: aimd", ", congestion: cubic"});
    text_ += "}\n";
  }

  void draw_faults() {
    faults_ = "faults:\n";
    for (std::uint64_t ms = 500; ms < 9000; ms += 100 + random_.below(1500)) {
      const std::uint64_t node = random_.below(nodes_);
      const std::uint64_t kind = random_.below(5);
      std::string what = fmt::format("router: {}, action: restart", node);
      if (kind < 2) {
        what =
            "link: " + link_from(node) + ", action: " + pick({"fail", "heal", "lose, loss: 20%"});
      } else if (kind < 4) {
        what = fmt::format("router: {}, tier: ssd, action: {}", node,
                           pick({"fail", "heal", "slow, rate: 0.001 objects/s"}));
      }
      faults_ += fmt::format("  - {{at: {}ms, {}}}\n", ms, what);
    }
    for (const std::string& link : links_) {
      faults_ += "  - {at: 9s, link: " + link + ", action: heal}\n";
    }
    faults_ += "  - {at: 9s, router: routers, tier: ssd, action: heal}\n";
  }

  Random random_;
  std::uint64_t nodes_;
  std::vector<std::string> links_;
  std::string text_;
  std::string faults_;
};

template <class Group>
Group sum_of(const NodeReport& report, std::vector<Group> Ledger::* groups, std::size_t index) {
  Group sum;
  for (const Ledger& ledger : report.ledgers) sum += (ledger.*groups)[index];
  return sum;
}

class Laws : public ScenarioFolder {
 protected:
  static constexpr Duration kLookEvery = 1ms;
  static constexpr Time kLookUntil = 10s;

  /// A queue's length, added up over the looks at it.
  struct Seen {
    std::vector<std::uint64_t> links;
    std::vector<std::uint64_t> tiers;
  };

  template <class Check>
  void for_random_scenarios(Check check) {
    const char* asked = std::getenv("TIERNET_FAULT_SCHEDULES");
    const std::uint64_t count = asked != nullptr ? std::stoull(asked) : 40;
    for (std::uint64_t seed = 1; seed <= count && !HasFailure(); ++seed) {
      RandomScenario random(seed);
      SCOPED_TRACE(random.text(true));
      check(random);
    }
  }

  Scenario with_any_policy(RandomScenario& random, bool with_faults = true) {
    const std::string cache = random.pick({"lru", "s3fifo", "vip", "adaptive", "grd"});
    const std::string service = random.pick({"fixed", "fixed", "exponential", "counting"});
    return load(random.text(with_faults),
                {"routers.cache=" + cache, "topology.link.service=" + service});
  }

  /// Runs up to `end`, and calls `look` at every step of time until then if there is one.
  static std::vector<NodeReport> play(const Scenario& scenario, Time end,
                                      const std::function<void(VirtualNetwork&)>& look = {}) {
    VirtualNetwork network(scenario.routers);
    Time next_look = look ? kLookEvery / 2 : kNever;
    const auto run_until = [&](Time time) {
      for (; next_look <= time; next_look += kLookEvery) {
        network.run_until(next_look);
        look(network);
      }
      network.run_until(time);
    };
    for (const auto& [node, request] : requests_of(scenario)) {
      if (request.time > end) break;
      run_until(request.time);
      network.submit(node, request);
    }
    if (end == kNever) {
      network.drain();
    } else {
      run_until(end);
    }
    std::vector<NodeReport> reports;
    reports.reserve(scenario.routers.size());
    for (NodeId node = 0; node < scenario.routers.size(); ++node) {
      reports.push_back(network.router(node).report(network.now()));
    }
    return reports;
  }

  static void expect_sums(const Scenario& scenario, const std::vector<NodeReport>& reports) {
    RequestCounters all;
    TierCounters tiers;
    ForwarderCounters forwarders;
    for (const NodeReport& report : reports) {
      for (const Ledger& ledger : report.ledgers) {
        for (const ClassCounters& each : ledger.classes) all += each.requests;
        for (const TierCounters& tier : ledger.tiers) tiers += tier;
        forwarders += ledger.forwarder;
      }
    }
    EXPECT_EQ(all.issued, scenario.request_count);
    EXPECT_EQ(all.completed + all.failed, all.issued);
    EXPECT_EQ(all.by_cache + all.by_origin + all.by_aggregation, all.completed);
    EXPECT_EQ(all.bytes_by_cache + all.bytes_by_origin + all.bytes_by_aggregation, all.bytes);
    EXPECT_LE(all.bytes_by_cache, tiers.bytes_read);
    EXPECT_LE(all.by_cache, tiers.hits);
    EXPECT_LE(all.by_origin, forwarders.origin_served);
    // Only an answer that was lost or came twice is counted by its server alone.
    if (all.retransmissions > 0 || all.failed > 0) return;
    EXPECT_EQ(all.by_cache, tiers.hits);
    EXPECT_EQ(all.by_origin, forwarders.origin_served);
    EXPECT_EQ(forwarders.requests, tiers.hits + forwarders.misses + forwarders.origin_served);
  }

  /// Looking at a queue mistakes each stay by less than the time between two looks.
  static void expect_littles_law(std::uint64_t sojourn_us, std::uint64_t seen,
                                 std::uint64_t stays) {
    const double look_us = to_seconds(kLookEvery) * 1e6;
    EXPECT_NEAR(static_cast<double>(sojourn_us), static_cast<double>(seen) * look_us,
                static_cast<double>(stays) * look_us);
  }

  static void expect_queues(const NodeReport& report, const Seen& seen) {
    const auto measured = (kLookUntil - std::min(report.measured_from, kLookUntil)).count();
    const Ledger& ledger = report.ledger(Purpose::measured);
    for (std::size_t link = 0; link < seen.links.size(); ++link) {
      const LinkCounters sum = sum_of(report, &Ledger::links, link);
      expect_littles_law(sum.sojourn_us, seen.links[link],
                         sum.data_packets + report.link_queues[link] + report.drops.link_loss);
      EXPECT_LE(ledger.links[link].busy_ns, measured + 1);
    }
    for (std::size_t tier = 0; tier < seen.tiers.size(); ++tier) {
      const TierCounters sum = sum_of(report, &Ledger::tiers, tier);
      // A read that a fault cut short is not among `reads`.
      const std::uint64_t requests =
          report.ledgers[0].forwarder.requests + report.ledgers[1].forwarder.requests;
      expect_littles_law(sum.sojourn_us, seen.tiers[tier],
                         std::max(sum.reads, requests) + report.tiers[tier].queue);
      EXPECT_LE(ledger.tiers[tier].busy_ns, measured + 1);
    }
  }
};

TEST_F(Laws, RequestsAndBytesAddUpByWhoServedThem) {
  for_random_scenarios([&](RandomScenario& random) {
    for (const bool with_faults : {false, true}) {
      const Scenario scenario = with_any_policy(random, with_faults);
      expect_sums(scenario, play(scenario, kNever));
    }
  });
}

TEST_F(Laws, QueuesObeyLittlesLawAndAreBusyAtMostAllTheTimeAndWatchingChangesNothing) {
  for_random_scenarios([&](RandomScenario& random) {
    const Scenario scenario = with_any_policy(random);
    std::vector<Seen> seen;
    seen.reserve(scenario.routers.size());
    for (const RouterConfig& router : scenario.routers) {
      seen.push_back({std::vector<std::uint64_t>(router.links.size()), {0, 0}});
    }
    const auto watched = play(scenario, kLookUntil, [&](VirtualNetwork& network) {
      for (NodeId node = 0; node < seen.size(); ++node) {
        const NodeReport& report = network.router(node).report(network.now());
        for (std::size_t i = 0; i < report.link_queues.size(); ++i) {
          seen[node].links[i] += report.link_queues[i];
        }
        for (std::size_t i = 0; i < report.tiers.size(); ++i) {
          seen[node].tiers[i] += report.tiers[i].queue;
        }
      }
    });
    const auto unwatched = play(scenario, kLookUntil);
    for (NodeId node = 0; node < seen.size(); ++node) {
      expect_queues(watched[node], seen[node]);
      EXPECT_EQ(watched[node].ledgers[0].classes[0].delay,
                unwatched[node].ledgers[0].classes[0].delay);
      EXPECT_EQ(watched[node].drops.expired, unwatched[node].drops.expired);
    }
  });
}

TEST_F(Laws, LongAfterTheLastRepairALoneRequestIsAsInANetworkThatNeverBroke) {
  for_random_scenarios([&](RandomScenario& random) {
    const auto lone_delay = [&](bool with_faults) {
      const Scenario scenario =
          load(random.text(with_faults), {"routers.forwarding=shortest-path"});
      Histogram delay;
      for (const NodeReport& report : play(scenario, kNever)) {
        delay += report.ledgers[0].classes.back().delay;
        // The request meets no tier, so this shows that a hit would not have waited either.
        EXPECT_EQ(report.tiers[1].queue, 0);
      }
      EXPECT_EQ(delay.count(), 1);
      return delay.total_seconds();
    };
    EXPECT_DOUBLE_EQ(lone_delay(true), lone_delay(false));
  });
}

}  // namespace
}  // namespace tiernet
