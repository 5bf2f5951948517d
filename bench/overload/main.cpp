// Finds a real router's peak goodput, offers it twice that, and lets it recover. See
// docs/reliability.md.
#include <algorithm>
#include <cstdio>
#include <fstream>
#include <optional>

#include <fmt/core.h>

#include "bench/overload/cpu_share.hpp"
#include "bench/overload/flood.hpp"
#include "bench/subject.hpp"

namespace tiernet::bench {
namespace {

using namespace std::chrono_literals;

constexpr double kCpuShare = 0.05;
constexpr Rate kLinkRate{5e6, Unit::bytes};

RouterConfig overloaded_router(bool shape_link) {
  RouterConfig config{
      .name = "router",
      .links = {{.neighbour = "producer"}, {.neighbour = "consumer"}},
      .origin_routes = {{{0}}},
      .tiers = {{.name = "dram", .capacity = {256}},
                {.name = "ssd", .medium = MediumKind::file, .capacity = {16'384}}},
      .cache = {"lru"},
      .catalog = std::make_shared<CatalogConfig>(CatalogConfig{
          .objects = UINT32_MAX, .sizes = {Flood::kObjectSize}, .mean_size = Flood::kObjectSize})};
  if (shape_link) {
    config.links[1].rate = kLinkRate;
    config.limits.link_queue = 1000;
  }
  return config;
}

bool judge(bool met, const std::string& finding) {
  fmt::print("{}: {}\n", met ? "met" : "MISSED", finding);
  return met;
}

class Overload {
 public:
  explicit Overload(bool shape_link)
      : router_(start_router(flood_.addresses(), overloaded_router(shape_link))) {
    flood_.aim_at(router_->address());
    if (!shape_link) share_.emplace(router_->process(), kCpuShare);
  }

  bool run(Duration span) {
    fmt::print("{:>10} {:>10} {:>10}\n", "offered/s", "goodput/s", "MiB");
    const double peak = find_peak();
    flood_.offer(0, kDefaultLifetime);

    constexpr int kParts = 10;
    const std::size_t first_round = flood_.rounds().size();
    const std::uint64_t earlier_drops = drops();
    double goodput = 0;
    std::vector<double> memory;
    for (int part = 0; part < kParts; ++part) {
      goodput += step(2 * peak, span / kParts) / kParts;
      memory.push_back(mebibytes());
    }
    const Duration recovery = recover(peak / 2);
    flood_.offer(0, kDefaultLifetime);
    const std::uint64_t counted = drops() - earlier_drops;
    std::uint64_t lost = 0;
    for (const auto& round : std::span(flood_.rounds()).subspan(first_round)) {
      lost += round.asked - round.answered;
    }

    const double most = std::ranges::max(memory);
    return std::ranges::min(
        {judge(goodput >= 0.8 * peak,
               fmt::format("goodput was {:.0f}/s, {:.2f} of the peak of {:.0f}/s", goodput,
                           goodput / peak, peak)),
         judge(
             most <= 1.1 * memory[1],
             fmt::format("memory was {:.1f} MiB after a fifth of the time, and at most {:.1f} MiB",
                         memory[1], most)),
         judge(
             counted >= lost && lost > 0,
             fmt::format("{} Interests went unanswered, and {} drops were counted", lost, counted)),
         judge(recovery <= 1s, "it recovered in " + format_duration(recovery))});
  }

 private:
  double step(double rate, Duration span) {
    const double goodput = flood_.offer(rate, span);
    fmt::print("{:10.0f} {:10.0f} {:10.1f}\n", rate, goodput, mebibytes());
    std::fflush(stdout);
    return goodput;
  }

  /// Raises the rate until the router has fallen short of it twice.
  double find_peak() {
    double peak = 0;
    double rate = 1000;
    for (int shortfalls = 0; shortfalls < 2; rate *= 1.2) {
      const double goodput = step(rate, 3s);
      peak = std::max(peak, goodput);
      shortfalls = goodput < 0.95 * rate ? shortfalls + 1 : 0;
    }
    return peak;
  }

  /// The time until a second begins in which every Interest is answered promptly.
  Duration recover(double rate) {
    constexpr Duration kRound = 100ms;
    constexpr Duration kPrompt = 150ms;
    constexpr std::ptrdiff_t kRounds = 100;
    for (std::ptrdiff_t round = 0; round < kRounds; ++round) flood_.offer(rate, kRound);
    const auto rounds = std::span(flood_.rounds()).last(kRounds);
    const auto is_sound = [&](const Flood::Round& round) {
      return round.answered == round.asked && round.slowest <= kPrompt;
    };
    return kRound * (std::ranges::search_n(rounds, 1s / kRound, true, {}, is_sound).begin() -
                     rounds.begin());
  }

  /// Data that is lost leaves an Interest to expire, which is not counted a second time.
  std::uint64_t drops() {
    const DropCounters drops = router_->status().report.drops;
    return drops.socket + drops.pit_full + drops.link_queue;
  }

  [[nodiscard]] double mebibytes() const {
    std::ifstream sizes(fmt::format("/proc/{}/statm", router_->process()));
    double mapped = 0;
    double resident = 0;
    sizes >> mapped >> resident;
    return resident * getpagesize() / 0x1p20;
  }

  Flood flood_;
  std::unique_ptr<Subject> router_;
  std::optional<CpuShare> share_;
};

}  // namespace
}  // namespace tiernet::bench

int main(int count, char** arguments) {
  try {
    const std::string_view bottleneck = count == 3 ? arguments[1] : "";
    if (bottleneck != "cpu" && bottleneck != "link") {
      throw std::runtime_error("usage: cpu|link SECONDS");
    }
    const auto span = tiernet::from_seconds(tiernet::parse_number(arguments[2]));
    if (span < std::chrono::seconds(1)) throw std::runtime_error("it takes at least a second");
    return tiernet::bench::Overload(bottleneck == "link").run(span) ? 0 : 1;
  } catch (const std::exception& error) {
    std::fprintf(stderr, "bench-overload: %s\n", error.what());
    return 2;
  }
}
