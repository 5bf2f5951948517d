#pragma once

#include <filesystem>
#include <string>
#include <string_view>

namespace tiernet {

/// Of summary.json, run.json, sweep.json and the tables beside them. Adding a field keeps it.
inline constexpr int kResultsFormat = 1;

inline constexpr std::string_view kRunFile = "run.json";
inline constexpr std::string_view kSummaryFile = "summary.json";
inline constexpr std::string_view kScenarioFile = "scenario.yaml";
inline constexpr std::string_view kReportFile = "report.html";
inline constexpr std::string_view kRequestsFile = "requests.csv";
inline constexpr std::string_view kLogsFolder = "logs";

/// Throws an InputError if it cannot.
std::string read_results_file(const std::filesystem::path& file);

/// A reader sees the old file or the new one, never a part.
void write_results_file(const std::filesystem::path& file, std::string_view content);

/// Whether `folder` is absent, or holds nothing but files that are still being written.
bool is_vacant(const std::filesystem::path& folder);

/// Whether `path` is `folder`, or is somewhere in it.
bool is_within(const std::filesystem::path& path, const std::filesystem::path& folder);

/// Throws an InputError if it cannot.
void make_results_folder(const std::filesystem::path& folder);

/// Makes the first of results/STEM-1, results/STEM-2 and so on that does not exist.
std::filesystem::path make_numbered_folder(std::string_view stem);

/// `text` as a short name that is safe in any file system and shell.
std::string to_file_name(std::string_view text);

}  // namespace tiernet
