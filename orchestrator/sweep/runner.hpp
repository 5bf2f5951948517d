#pragma once

#include <filesystem>
#include <functional>
#include <string>
#include <string_view>
#include <vector>

#include "orchestrator/sweep/combinations.hpp"

namespace tiernet {

/// Part `index` of `count`, from 1. Runs are dealt out in turn.
struct Shard {
  std::size_t index = 1;
  std::size_t count = 1;
};

/// Reads "I/N".
Shard parse_shard(std::string_view text);

/// One run of a sweep, to which it points.
struct SweepJob {
  const Combination* combination = nullptr;
  std::uint64_t seed = 0;
  std::filesystem::path folder;

  [[nodiscard]] StoredRun read() const { return read_sweep_run(folder, *combination, seed); }
};

std::vector<SweepJob> list_jobs(const Sweep& sweep, const std::filesystem::path& folder,
                                Shard shard = {});

inline constexpr std::string_view kOutdatedFolder = "outdated";

/// Lets `sweep` go on in `folder`, which holds a sweep already. It may add values and seeds. Throws
/// an InputError if it would lose a finished run, or mix it with those of a changed scenario.
/// Runs that another build of tiernet made are moved to kOutdatedFolder. It gives their number.
std::size_t prepare_to_resume(const Sweep& sweep, const std::filesystem::path& folder);

struct SweepHooks {
  /// Gets the jobs done so far, with fractions for those under way.
  std::function<void(double)> on_progress = [](double) {};
  std::function<void(const SweepJob&)> on_end = [](const SweepJob&) {};
  std::function<bool()> interrupted = [] { return false; };
};

/// Gives each job a process of its own, so that a crash costs one run, and keeps `at_once` going.
/// The caller must have no other thread.
void run_jobs(const SweepRequest& request, const std::vector<SweepJob>& jobs, std::size_t at_once,
              const SweepHooks& hooks);

}  // namespace tiernet
