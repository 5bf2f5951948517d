#pragma once

#include <filesystem>
#include <map>
#include <string>
#include <vector>

#include "orchestrator/sweep/sweep.hpp"

namespace tiernet {

/// Several results folders as one sweep. The parts of one sweep fall together. Anything else is set
/// side by side, under a first key that names the folder.
class MergedResults {
 public:
  /// Throws an InputError for a folder that holds no results that we can read.
  explicit MergedResults(const std::vector<std::filesystem::path>& folders);

  /// Copies the runs into `folder`, which then stands without its sources.
  void copy_to(const std::filesystem::path& folder) const;

  [[nodiscard]] const Sweep& sweep() const { return sweep_; }
  [[nodiscard]] const std::vector<std::string>& warnings() const { return warnings_; }

 private:
  struct Source;

  void add(const Source& source, const Combination& combination, std::vector<std::string> values);

  Sweep sweep_;
  std::map<std::string, StoredRun> runs_;  ///< By their name in `sweep_`.
  std::vector<std::string> warnings_;
};

/// Throws an InputError unless `folder` holds a run or a sweep.
void require_results(const std::filesystem::path& folder);

}  // namespace tiernet
