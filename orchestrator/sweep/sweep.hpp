#pragma once

#include <cstdint>
#include <filesystem>
#include <string>
#include <vector>

#include "orchestrator/results/comparison.hpp"
#include "orchestrator/scenario/scenario.hpp"

namespace tiernet {

/// One value for each key of a sweep, to be run with each of `seeds`.
struct Combination {
  std::vector<std::string> values;
  std::string fingerprint;
  std::vector<std::uint64_t> seeds;
  /// How to get it from the scenario file. Not stored.
  std::vector<Override> overrides;
};

/// sweep.json: every run that belongs to a sweep, whether or not it has happened.
struct Sweep {
  /// The subfolder of one run. It does not depend on the others, so that a sweep can grow.
  [[nodiscard]] std::string run_name(const Combination& combination, std::uint64_t seed) const;
  /// Such as "vip, omega 0.25, seed 2".
  [[nodiscard]] std::string run_label(const Combination& combination, std::uint64_t seed) const;

  std::string name;
  std::vector<std::string> keys;
  std::vector<Combination> combinations;
};

bool holds_sweep(const std::filesystem::path& folder);
Sweep read_sweep(const std::filesystem::path& folder);
void write_sweep(const Sweep& sweep, const std::filesystem::path& folder);
/// Removes what a sweep writes, its runs included, and nothing else.
void remove_sweep(const std::filesystem::path& folder);

/// Never throws for the run's own faults: one that is absent is `unfinished`, and one that is
/// damaged or is not of `combination` is `failed`.
StoredRun read_sweep_run(const std::filesystem::path& run_folder, const Combination& combination,
                         std::uint64_t seed);

/// Compares the runs that `folder` has so far, and writes sweep.csv, runs.csv and the report.
Comparison publish_sweep(const Sweep& sweep, const std::filesystem::path& folder);

}  // namespace tiernet
