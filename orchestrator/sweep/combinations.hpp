#pragma once

#include <filesystem>
#include <string>
#include <string_view>
#include <vector>

#include "orchestrator/results/run_folder.hpp"
#include "orchestrator/sweep/sweep.hpp"

namespace tiernet {

inline constexpr std::size_t kMostSweepRuns = 100'000;

/// One thing that a sweep varies: a key of the scenario, or its named variants.
struct SweepAxis {
  struct Choice {
    std::string value;
    std::vector<Override> overrides;
  };

  std::string key;
  std::vector<Choice> choices;
};

/// The axis of `--vary KEY=A,B,C`. A comma inside brackets, braces or quotes belongs to its value.
SweepAxis vary_key(const std::string& key, std::string_view values);
SweepAxis vary_variant(const std::vector<Variant>& variants);

struct SweepRequest {
  std::filesystem::path scenario;
  /// The first varies slowest.
  std::vector<SweepAxis> axes;
  std::vector<Override> settings;
  std::size_t seeds = 1;
  NamedBackend backend;
  double speed = 1;
};

struct CheckedSweep {
  Sweep sweep;
  std::vector<std::string> notes;  ///< Those of any combination, once each.
};

/// Loads every combination, and throws an InputError that names the first bad one.
CheckedSweep check_sweep(const SweepRequest& request, const LoadProgress& on_progress = {});

}  // namespace tiernet
