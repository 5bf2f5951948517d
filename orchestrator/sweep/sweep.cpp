#include "orchestrator/sweep/sweep.hpp"

#include <algorithm>

#include "common/random.hpp"
#include "orchestrator/results/json.hpp"
#include "orchestrator/results/report.hpp"
#include "orchestrator/results/run_folder.hpp"

namespace tiernet {
namespace {

constexpr std::string_view kSweepFile = "sweep.json";
constexpr std::string_view kRowsFile = "sweep.csv";
constexpr std::string_view kRunsFile = "runs.csv";

Sweep decode_sweep(const ResultsJson& json) {
  Sweep sweep;
  json.at("name").get_to(sweep.name);
  json.at("keys").get_to(sweep.keys);
  for (const ResultsJson& entry : json.at("combinations")) {
    Combination& combination = sweep.combinations.emplace_back();
    for (std::size_t i = 0; i < sweep.keys.size(); ++i) {
      combination.values.push_back(entry.at("values").at(i).get<std::string>());
    }
    entry.at("fingerprint").get_to(combination.fingerprint);
    entry.at("seeds").get_to(combination.seeds);
  }
  return sweep;
}

}  // namespace

std::string Sweep::run_name(const Combination& combination, std::uint64_t seed) const {
  std::string readable;
  std::string exact;
  for (const std::string& value : combination.values) {
    readable += to_file_name(value) + '_';
    exact += value + '\n';
  }
  // Where the name lost something, a digest keeps it apart from those of other combinations.
  constexpr std::size_t kLongest = 96;
  const auto survives = [](const std::string& value) { return to_file_name(value) == value; };
  if (readable.size() > kLongest || !std::ranges::all_of(combination.values, survives)) {
    readable = fmt::format("{}{:08x}_", readable.substr(0, kLongest), stable_hash(exact) >> 32);
  }
  return fmt::format("{}seed-{}", readable, seed);
}

std::string Sweep::run_label(const Combination& combination, std::uint64_t seed) const {
  const std::string label = combination_label(keys, combination.values);
  return fmt::format("{}{}seed {}", label, label.empty() ? "" : ", ", seed);
}

bool holds_sweep(const std::filesystem::path& folder) {
  std::error_code unreadable;
  return std::filesystem::exists(folder / kSweepFile, unreadable);
}

Sweep read_sweep(const std::filesystem::path& folder) {
  return decode_results_file(folder / kSweepFile, decode_sweep);
}

void write_sweep(const Sweep& sweep, const std::filesystem::path& folder) {
  ResultsJson json;
  json["format"] = kResultsFormat;
  json["name"] = sweep.name;
  json["keys"] = sweep.keys;
  for (const Combination& combination : sweep.combinations) {
    json["combinations"].push_back({{"values", combination.values},
                                    {"fingerprint", combination.fingerprint},
                                    {"seeds", combination.seeds}});
  }
  write_results_file(folder / kSweepFile, to_text(json) + '\n');
}

void remove_sweep(const std::filesystem::path& folder) {
  const Sweep sweep = read_sweep(folder);
  for (const Combination& combination : sweep.combinations) {
    for (const std::uint64_t seed : combination.seeds) {
      remove_run(folder / sweep.run_name(combination, seed));
    }
  }
  for (const std::string_view file : {kReportFile, kRowsFile, kRunsFile, kSweepFile}) {
    std::filesystem::remove(folder / file);
  }
}

StoredRun read_sweep_run(const std::filesystem::path& run_folder, const Combination& combination,
                         std::uint64_t seed) {
  StoredRun missing{.folder = run_folder, .record = {.seed = seed}};
  if (!holds_run(run_folder)) return missing;
  try {
    StoredRun run = read_run(run_folder);
    if (run.record.fingerprint == combination.fingerprint) return run;
    missing.record.failure = "its results are of another scenario";
  } catch (const InputError& error) {
    missing.record.failure = error.what();
  }
  missing.record.status = RunStatus::failed;
  return missing;
}

Comparison publish_sweep(const Sweep& sweep, const std::filesystem::path& folder) {
  std::vector<ComparisonRow> rows;
  for (const Combination& combination : sweep.combinations) {
    ComparisonRow& row = rows.emplace_back();
    row.values = combination.values;
    for (const std::uint64_t seed : combination.seeds) {
      row.runs.push_back(
          read_sweep_run(folder / sweep.run_name(combination, seed), combination, seed));
    }
  }
  Comparison comparison(sweep.name, sweep.keys, std::move(rows));
  write_results_file(folder / kRowsFile, comparison.by_row().csv());
  write_results_file(folder / kRunsFile, comparison.by_run().csv());
  write_comparison_report(comparison, folder);
  return comparison;
}

}  // namespace tiernet
