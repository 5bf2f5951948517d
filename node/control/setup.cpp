#include "node/control/setup.hpp"

#include <fmt/core.h>
#include <unistd.h>

namespace tiernet {

std::filesystem::path RouterSetup::cache_file(std::size_t tier,
                                              const std::filesystem::path& default_folder) const {
  const std::filesystem::path chosen = config.tiers[tier].path;
  // The next run must find a kept file, so its name depends on the node alone.
  const std::string stem = config.tiers[tier].keep
                               ? fmt::format("tiernet-kept-{:016x}", stable_hash(config.name))
                               : file_stem;
  const std::filesystem::path name = fmt::format("{}-tier{}.cache", stem, tier);
  return (chosen.empty() ? default_folder : chosen) / name.filename();
}

std::vector<std::filesystem::path> RouterSetup::scratch_files(
    const std::filesystem::path& default_folder) const {
  std::vector<std::filesystem::path> files;
  for (std::size_t tier = 0; tier < config.tiers.size(); ++tier) {
    if (config.tiers[tier].medium == MediumKind::file && !config.tiers[tier].keep) {
      files.push_back(cache_file(tier, default_folder));
    }
  }
  return files;
}

std::filesystem::path default_cache_folder() {
  constexpr const char* kOnDisk = "/var/tmp";
  if (access(kOnDisk, W_OK) == 0) return kOnDisk;
  // A container may have neither, which matters only to a tier without a path.
  std::error_code absent;
  const std::filesystem::path temporary = std::filesystem::temp_directory_path(absent);
  return absent ? kOnDisk : temporary;
}

}  // namespace tiernet
