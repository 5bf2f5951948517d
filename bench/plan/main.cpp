// Times the planner on networks of 100 nodes with 300 items, and how greedy grows with the demands.
// Exits with 1 if it grows too fast.
#include <algorithm>
#include <cstdio>
#include <ctime>
#include <string>
#include <vector>

#include <fmt/core.h>

#include "orchestrator/plan/scenario_model.hpp"
#include "orchestrator/plan/solve.hpp"

namespace tiernet::plan {
namespace {

constexpr double kMostGrowth = 15;

struct Timing {
  double milliseconds = kUnlimited;
  Solution solution;
};

/// The least CPU time of several tries, from the loaded scenario to the solution.
Timing time_plan(const std::string& network, int demands, Method method, int tries) {
  const std::vector<Override> overrides{
      {"topology.generate", network},
      {"workload.0.demand", fmt::format("{{pairs: {}, sources: 100}}", demands)}};
  const Scenario scenario = load_scenario(TIERNET_PLAN_SCENARIO, overrides);
  Timing best;
  for (int attempt = 0; attempt < tries; ++attempt) {
    const std::clock_t start = std::clock();
    Wishes wishes = expected_wishes(scenario);
    best.solution = solve(model_of(scenario, wishes), {.method = method, .with_bound = false});
    const double elapsed = 1e3 * static_cast<double>(std::clock() - start) / CLOCKS_PER_SEC;
    best.milliseconds = std::min(best.milliseconds, elapsed);
  }
  return best;
}

bool run_benchmark() {
  constexpr std::string_view kRow = "{:<16} {:>10} {:>10} {:>16} {:>7} {:>14} {:>14}\n";
  fmt::print(kRow, "1,000 demands", "greedy ms", "lp ms", "greedy, 10x, ms", "growth",
             "greedy / bound", "lp / bound");
  bool met = true;
  for (const std::string network : {"grid-2d", "erdos-renyi", "regular", "barabasi-albert"}) {
    const Timing greedy = time_plan(network, 1000, Method::greedy, 30);
    const Timing tenfold = time_plan(network, 10'000, Method::greedy, 30);
    const Timing lp = time_plan(network, 1000, Method::lp, 3);
    const double growth = tenfold.milliseconds / greedy.milliseconds;
    const auto figure = [](double value) { return fmt::format("{:.2f}", value); };
    const auto share = [&](const Timing& timing) {
      return fmt::format("{:.1f}%", 100 * timing.solution.value / *lp.solution.upper_bound);
    };
    fmt::print(kRow, network, figure(greedy.milliseconds), figure(lp.milliseconds),
               figure(tenfold.milliseconds), figure(growth), share(greedy), share(lp));
    met = met && growth <= kMostGrowth;
  }
  fmt::print("Growth of at most {} times: {}\n", kMostGrowth, met ? "met" : "MISSED");
  return met;
}

}  // namespace
}  // namespace tiernet::plan

int main() {
  try {
    return tiernet::plan::run_benchmark() ? 0 : 1;
  } catch (const std::exception& error) {
    std::fputs(error.what(), stderr);
    return 2;
  }
}
