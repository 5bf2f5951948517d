#include "orchestrator/sweep/merge.hpp"

#include <algorithm>
#include <set>

#include <fmt/core.h>

#include "common/error.hpp"
#include "orchestrator/results/files.hpp"

namespace tiernet {

/// A single run is taken as a sweep of one.
struct MergedResults::Source {
  explicit Source(std::filesystem::path path) : folder(std::move(path)) {
    require_results(folder);
    is_sweep = holds_sweep(folder);
    if (is_sweep) {
      sweep = read_sweep(folder);
      return;
    }
    const RunRecord record = read_run(folder).record;
    sweep = {.name = record.name,
             .combinations = {{.fingerprint = record.fingerprint, .seeds = {record.seed}}}};
  }

  [[nodiscard]] StoredRun read(const Combination& combination, std::uint64_t seed) const {
    return read_sweep_run(is_sweep ? folder / sweep.run_name(combination, seed) : folder,
                          combination, seed);
  }

  /// The values of `combination` under `keys`, which are those of all sources.
  [[nodiscard]] std::vector<std::string> values_for(const std::vector<std::string>& keys,
                                                    const Combination& combination) const {
    std::vector<std::string> values(keys.size());
    for (std::size_t i = 0; i < sweep.keys.size(); ++i) {
      values[std::ranges::find(keys, sweep.keys[i]) - keys.begin()] = combination.values[i];
    }
    return values;
  }

  std::filesystem::path folder;
  bool is_sweep = false;
  Sweep sweep;
};

namespace {

constexpr std::string_view kSourceKey = "results";

/// The last part of each path if that tells them apart, and otherwise all of it.
std::vector<std::string> name_folders(const std::vector<std::filesystem::path>& folders) {
  std::vector<std::string> names;
  std::set<std::filesystem::path> seen;
  for (const std::filesystem::path& folder : folders) {
    const std::filesystem::path real = std::filesystem::canonical(folder);
    if (!seen.insert(real).second) throw InputError(folder.string(), 0, "is named twice");
    names.push_back(real.filename().string());
  }
  if (std::set(names.begin(), names.end()).size() == names.size()) return names;
  return {folders.begin(), folders.end()};
}

/// Whether the same values always stand for the same scenario.
bool agree_on_scenario(const std::vector<const Sweep*>& sweeps) {
  std::map<std::vector<std::string>, std::string> fingerprints;
  for (const Sweep* sweep : sweeps) {
    for (const Combination& each : sweep->combinations) {
      const auto known = fingerprints.try_emplace(each.values, each.fingerprint).first;
      if (known->second != each.fingerprint) return false;
    }
  }
  return true;
}

}  // namespace

MergedResults::MergedResults(const std::vector<std::filesystem::path>& folders) {
  const std::vector<Source> sources(folders.begin(), folders.end());
  const std::vector<std::string> names = name_folders(folders);
  const Sweep& first = sources.front().sweep;
  std::vector<const Sweep*> sweeps;
  bool same_shape = true;
  sweep_.name = first.name;
  for (const Source& source : sources) {
    sweeps.push_back(&source.sweep);
    if (source.sweep.name != first.name) sweep_.name = "comparison";
    same_shape &=
        source.is_sweep && source.sweep.name == first.name && source.sweep.keys == first.keys;
  }
  const bool parts_of_one = same_shape && agree_on_scenario(sweeps);
  if (same_shape && !parts_of_one) {
    warnings_.emplace_back(
        "these sweeps ran different scenarios, backends or builds of tiernet, so they are compared "
        "and not merged");
  }

  if (!parts_of_one) sweep_.keys.emplace_back(kSourceKey);
  for (const Sweep* sweep : sweeps) {
    for (const std::string& key : sweep->keys) {
      if (std::ranges::count(sweep_.keys, key) == 0) sweep_.keys.push_back(key);
    }
  }
  for (std::size_t i = 0; i < sources.size(); ++i) {
    for (const Combination& combination : sources[i].sweep.combinations) {
      std::vector<std::string> values = sources[i].values_for(sweep_.keys, combination);
      // A source that is itself a comparison has a name there already.
      if (!parts_of_one) values[0] = names[i] + (values[0].empty() ? "" : "/" + values[0]);
      add(sources[i], combination, std::move(values));
    }
  }
}

void MergedResults::add(const Source& source, const Combination& combination,
                        std::vector<std::string> values) {
  auto merged = std::ranges::find(sweep_.combinations, values, &Combination::values);
  if (merged == sweep_.combinations.end()) {
    merged = sweep_.combinations.insert(
        merged, {.values = std::move(values), .fingerprint = combination.fingerprint});
  }
  for (const std::uint64_t seed : combination.seeds) {
    const StoredRun run = source.read(combination, seed);
    const auto [kept, is_new] = runs_.try_emplace(sweep_.run_name(*merged, seed), run);
    if (is_new) merged->seeds.push_back(seed);
    const bool better =
        kept->second.record.status != RunStatus::done && run.record.status != RunStatus::unfinished;
    if (better) kept->second = run;
  }
}

void MergedResults::copy_to(const std::filesystem::path& folder) const {
  write_sweep(sweep_, folder);
  for (const auto& [name, run] : runs_) {
    if (!holds_run(run.folder)) continue;
    std::filesystem::copy(run.folder, folder / name);
    if (is_vacant(run.folder / kLogsFolder)) continue;
    std::filesystem::copy(run.folder / kLogsFolder, folder / name / kLogsFolder,
                          std::filesystem::copy_options::recursive);
  }
}

void require_results(const std::filesystem::path& folder) {
  if (holds_run(folder) || holds_sweep(folder)) return;
  throw InputError(folder.string(), 0,
                   "not a results folder; expected one that tiernet run or tiernet sweep wrote");
}

}  // namespace tiernet
