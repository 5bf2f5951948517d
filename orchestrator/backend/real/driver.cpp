#include "orchestrator/backend/real/driver.hpp"

#include <algorithm>
#include <cstdio>
#include <thread>

#include <fmt/core.h>
#include <sys/resource.h>

#include "common/error.hpp"
#include "node/control/client.hpp"
#include "node/control/scenario_clock.hpp"
#include "node/wire/codec.hpp"
#include "orchestrator/backend/real/feeder.hpp"
#include "orchestrator/backend/real/warnings.hpp"

namespace tiernet {
namespace {

using namespace std::chrono_literals;

// In real time.
constexpr Duration kStartupPatience = 120s;
constexpr Duration kRunningPatience = 30s;
constexpr Duration kFleetWatchPeriod = 200ms;
/// Longer than a call to a silent router lasts, so that the others do not run dry meanwhile.
constexpr Duration kFeedAhead = 3s;

/// We hold a connection to every router.
void raise_open_file_limit() {
  rlimit limit{};
  if (getrlimit(RLIMIT_NOFILE, &limit) != 0) return;
  limit.rlim_cur = std::max(limit.rlim_cur, std::min<rlim_t>(limit.rlim_max, 65'536));
  setrlimit(RLIMIT_NOFILE, &limit);
}

/// Takes a fleet through one run. Its steps throw if a router fails or the user interrupts.
class Driver {
 public:
  Driver(Fleet& fleet, const Scenario& scenario, const RunOptions& options)
      : fleet_(fleet), scenario_(scenario), options_(options), clock_{.speed = options.speed} {
    raise_open_file_limit();
    std::filesystem::create_directories(options.folder / "logs");
  }

  /// Returns once every router is configured and joined to its neighbours.
  void prepare(const std::string& run, const Credentials& credentials) {
    run_ = run;
    credentials_ = credentials;
    fleet_.launch(run, credentials);
    for (NodeId node = 0; node < scenario_.routers.size(); ++node) {
      routers_.emplace_back(fleet_.addresses(node).control, credentials);
      statuses_.push_back({.report = NodeReport(scenario_.routers[node])});
    }
    answered_.assign(routers_.size(), WallClock::now());
    ask_each([&](NodeId node) { routers_[node].configure(setup_of(node, run)); });
    ask_each([&](NodeId node) {
      if (!routers_[node].probe().ready) throw RouterUnavailable("it cannot reach a neighbour");
    });
  }

  void feed_ahead(Feeder& feeder) {
    feeder.read_until(horizon());
    ask_each([&](NodeId node) { feeder.feed(node, routers_[node]); });
  }

  /// Has every router start at one instant, each by its own clock.
  void start() {
    const auto began = WallClock::now();
    std::vector<Duration> offsets(routers_.size());
    ask_each([&](NodeId node) { offsets[node] = clock_offset(routers_[node]); });
    // Telling them takes fewer calls than that did.
    clock_.start = WallClock::now() + (WallClock::now() - began) + 20ms;
    ask_each([&](NodeId node) {
      routers_[node].start(clock_.start.time_since_epoch() + offsets[node], clock_.speed);
    });
    patience_ = kRunningPatience;
    answered_.assign(routers_.size(), WallClock::now());
  }

  void run_workload(Feeder& feeder) {
    for (auto wake = WallClock::now(); !feeder.done();
         wake = std::max(wake + round(), WallClock::now())) {
      std::this_thread::sleep_until(wake);
      watch();
      feeder.read_until(horizon());
      for (NodeId node = 0; node < routers_.size(); ++node) follow_outages(node, feeder);
      for (NodeId node = 0; node < routers_.size(); ++node) {
        if (feeder.has_unfinished(node))
          ask(node, [&](NodeId) { feeder.feed(node, routers_[node]); });
      }
      refresh_some_statuses();
      options_.on_progress({clock_.at(WallClock::now()), feeder.finished()});
    }
    ask_each([&](NodeId node) { statuses_[node] = routers_[node].status(); });
  }

  /// After a failure: a router that cannot answer at once keeps its last report.
  void salvage_statuses() {
    const auto deadline = WallClock::now() + 5s;
    for (NodeId node = 0; node < routers_.size() && WallClock::now() < deadline; ++node) {
      if (lives_[node].down) continue;
      try {
        statuses_[node] = routers_[node].status();
      } catch (const std::exception&) {
        stale_.push_back(node);
      }
    }
  }

  RunOutcome outcome() {
    for (NodeId node = 0; node < statuses_.size(); ++node) add_earlier_counts(node);
    RunOutcome outcome{.environment = fleet_.environment(),
                       .warnings = real_run_warnings(scenario_.routers, statuses_, clock_.speed)};
    for (const NodeId node : stale_) {
      outcome.warnings.push_back(fmt::format("the figures of {} end at {}", describe(node),
                                             format_duration(statuses_[node].now)));
    }
    for (RouterStatus& status : statuses_) {
      outcome.duration = std::max(outcome.duration, status.report.last_finish);
      outcome.nodes.push_back(std::move(status.report));
    }
    return outcome;
  }

 private:
  /// How far a router is through its outages.
  struct Life {
    std::size_t outage = 0;  ///< The present one, or else the next.
    bool down = false;
    std::optional<RouterStatus> earlier;  ///< All that was counted before its last restart.
  };

  void follow_outages(NodeId node, Feeder& feeder) {
    const RouterConfig& config = scenario_.routers[node];
    const Life& life = lives_[node];
    if (life.outage == config.outages.size()) return;
    const Outage& outage = config.outages[life.outage];
    const Time now = clock_.at(WallClock::now());
    if (!life.down && (now < outage.from || !take_down(node, outage, feeder))) return;
    for (const ScheduledRequest& request : feeder.withdraw(node, std::min(now, outage.until))) {
      statuses_[node].report.write_off(config, request, request.time);
    }
    if (now >= outage.until) bring_back(node, feeder);
  }

  /// The router halts itself on time, so its last report is exact. False if it has not yet.
  bool take_down(NodeId node, const Outage& outage, Feeder& feeder) {
    RouterStatus& status = statuses_[node];
    const bool answered = ask(node, [&](NodeId) {
      feeder.feed(node, routers_[node]);
      status = routers_[node].status();
    });
    if (!answered || status.now < outage.from || status.report.open_requests > 0) return false;
    lives_[node].down = true;
    fleet_.end_router(node, outage.killed);
    const std::vector<Outage>& outages = scenario_.routers[node].outages;
    const std::size_t next = lives_[node].outage + 1;
    feeder.start_afresh(node, next < outages.size() ? outages[next].from : kNever);
    return true;
  }

  void bring_back(NodeId node, Feeder& feeder) {
    fleet_.relaunch(node);
    routers_[node] = RouterClient(fleet_.addresses(node).control, credentials_);
    add_earlier_counts(node);
    Life& life = lives_[node];
    life = {life.outage + 1, false,
            std::exchange(statuses_[node], {.report = NodeReport(scenario_.routers[node])})};
    RouterSetup setup = setup_of(node, run_);
    std::vector<Outage>& outages = setup.config.outages;
    outages.erase(outages.begin(), outages.begin() + static_cast<std::ptrdiff_t>(life.outage));
    setup.file_stem += fmt::format("-restart{}", life.outage);  // A kill may have left files.
    setup.config.starts_at = clock_.at(WallClock::now());
    insist(node, [&](NodeId) {
      RouterClient& router = routers_[node];
      router.configure(setup);
      router.start(clock_.start.time_since_epoch() + clock_offset(router), clock_.speed);
      feeder.feed(node, router);
    });
  }

  void add_earlier_counts(NodeId node) {
    const auto earlier = std::exchange(lives_[node].earlier, std::nullopt);
    if (!earlier) return;
    statuses_[node].report.carry_over(earlier->report);
    statuses_[node].daemon += earlier->daemon;
    statuses_[node].lateness += earlier->lateness;
  }

  [[nodiscard]] RouterSetup setup_of(NodeId node, const std::string& run) {
    if (nodes_by_name_.empty()) {
      for (NodeId each = 0; each < routers_.size(); ++each)
        nodes_by_name_[scenario_.routers[each].name] = each;
    }
    RouterSetup setup{.config = scenario_.routers[node],
                      .file_stem = cache_file_stem(run, scenario_, node)};
    fleet_.adapt(node, setup.config);
    for (const LinkConfig& link : setup.config.links) {
      setup.neighbours.push_back(fleet_.addresses_from(node, nodes_by_name_.at(link.neighbour)));
    }
    return setup;
  }

  /// What to add to our clock to get the router's, from the fastest of a few round trips.
  static Duration clock_offset(RouterClient& router) {
    Duration fastest = Duration::max();
    Duration offset{};
    for (int attempt = 0; attempt < 3; ++attempt) {
      const Duration sent = WallClock::now().time_since_epoch();
      const Duration theirs = router.probe().clock;
      const Duration trip = WallClock::now().time_since_epoch() - sent;
      if (trip >= fastest) continue;
      fastest = trip;
      // A reading that falls within the trip is most likely from our own clock.
      offset = theirs >= sent && theirs <= sent + trip ? Duration{} : theirs - sent - trip / 2;
    }
    return offset;
  }

  /// Grows with the network, so that polling never takes much of the routers' CPU.
  [[nodiscard]] Duration round() const {
    return std::max<Duration>(50ms, 3ms * static_cast<int>(routers_.size()));
  }

  [[nodiscard]] Time horizon() const {
    const Duration ahead = from_seconds(to_seconds(kFeedAhead + 2 * round()) * clock_.speed);
    return clock_.at(WallClock::now()) + ahead;
  }

  /// In turn, so that a router that dies leaves a recent report.
  void refresh_some_statuses() {
    constexpr std::size_t kRoundsForAll = 10;
    for (std::size_t node = rounds_++ % kRoundsForAll; node < routers_.size();
         node += kRoundsForAll) {
      ask(static_cast<NodeId>(node), [&](NodeId) { statuses_[node] = routers_[node].status(); });
    }
  }

  [[nodiscard]] std::string describe(NodeId node) const {
    return fmt::format("router '{}'", scenario_.routers[node].name);
  }

  [[noreturn]] void fail(NodeId node, std::string_view what) const {
    throw std::runtime_error(fmt::format("{} {}; see {}", describe(node), what,
                                         router_log(scenario_, options_, node).string()));
  }

  void watch() {
    if (options_.interrupted()) throw std::runtime_error("interrupted");
    if (WallClock::now() < next_watch_) return;
    if (const auto exit = fleet_.find_exit()) fail(exit->node, exit->cause);
    next_watch_ = WallClock::now() + kFleetWatchPeriod;
  }

  /// Tries once. False if the router is unavailable, and has not been so for too long.
  bool ask(NodeId node, const std::function<void(NodeId)>& call) {
    if (lives_[node].down) return true;
    try {
      call(node);
      answered_[node] = WallClock::now();
      return true;
    } catch (const RouterUnavailable& error) {
      watch();
      if (WallClock::now() - answered_[node] < patience_) return false;
      fail(node,
           fmt::format("was unavailable for {} ({})", format_duration(patience_), error.what()));
    } catch (const InputError& error) {
      throw InputError(fmt::format("{}: {}", describe(node), error.what()));
    } catch (const std::runtime_error& error) {
      fail(node, fmt::format("failed: {}", error.what()));
    }
  }

  void insist(NodeId node, const std::function<void(NodeId)>& call) {
    answered_[node] = WallClock::now();
    watch();
    while (!ask(node, call)) std::this_thread::sleep_for(10ms);
  }

  void ask_each(const std::function<void(NodeId)>& call) {
    for (NodeId node = 0; node < routers_.size(); ++node) insist(node, call);
  }

  Fleet& fleet_;
  const Scenario& scenario_;
  const RunOptions& options_;
  ScenarioClock clock_;
  std::map<std::string, NodeId> nodes_by_name_;
  std::vector<RouterClient> routers_;
  std::vector<RouterStatus> statuses_;
  std::vector<Life> lives_ = std::vector<Life>(scenario_.routers.size());
  std::string run_;
  Credentials credentials_;
  std::vector<NodeId> stale_;
  std::vector<WallClock::time_point> answered_;
  Duration patience_ = kStartupPatience;
  WallClock::time_point next_watch_;
  std::size_t rounds_ = 0;
};

/// A failure to clean up must hide neither the results nor an earlier failure.
std::optional<std::string> try_to_remove(Fleet& fleet) {
  try {
    fleet.remove();
    return std::nullopt;
  } catch (const std::exception& error) {
    return fmt::format("could not remove all that the run made: {}", error.what());
  }
}

void set_up_or_remove(Fleet& fleet, const std::function<void()>& set_up) {
  try {
    set_up();
  } catch (...) {
    if (const auto problem = try_to_remove(fleet)) fmt::print(stderr, "warning: {}\n", *problem);
    throw;
  }
}

}  // namespace

void check_chunk_size(const Scenario& scenario) {
  const CatalogConfig* catalog = scenario.catalog.config.get();
  if (catalog == nullptr || catalog->sizes.empty()) return;
  if (std::min(catalog->chunk_size, std::ranges::max(catalog->sizes)) > wire::kMaxChunkSize) {
    throw InputError(fmt::format(
        "catalog.chunk: {} bytes do not fit an NDN packet of {}; expected at most {}, or use "
        "--backend sim",
        catalog->chunk_size, wire::kMaxPacketSize, wire::kMaxChunkSize));
  }
}

RunOutcome run_on(Fleet& fleet, const Scenario& scenario, const RunOptions& options) {
  Driver driver(fleet, scenario, options);
  Feeder feeder(scenario);
  set_up_or_remove(fleet, [&] {
    driver.prepare(random_hex(4), Credentials::generate(!fleet.loopback_only()));
    driver.feed_ahead(feeder);
    driver.start();
  });

  std::optional<std::string> failure;
  try {
    driver.run_workload(feeder);
  } catch (const std::exception& error) {
    failure = error.what();
    driver.salvage_statuses();
  }
  RunOutcome outcome = driver.outcome();
  outcome.failure = failure;
  try {
    if (!failure) fleet.linger();
  } catch (const std::exception& error) {
    if (!options.interrupted()) outcome.warnings.emplace_back(error.what());
  }
  if (auto problem = try_to_remove(fleet)) outcome.warnings.push_back(std::move(*problem));
  return outcome;
}

void bring_up(Fleet& fleet, const Scenario& scenario, const RunOptions& options,
              const std::string& run, const Credentials& credentials) {
  Driver driver(fleet, scenario, options);
  set_up_or_remove(fleet, [&] {
    driver.prepare(run, credentials);
    driver.start();
  });
}

}  // namespace tiernet
