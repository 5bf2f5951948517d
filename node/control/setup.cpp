#include "node/control/setup.hpp"

#include <fmt/core.h>
#include <unistd.h>

namespace tiernet {

std::filesystem::path RouterSetup::cache_file(std::size_t tier,
                                              const std::filesystem::path& default_folder) const {
  const std::filesystem::path chosen = config.tiers[tier].path;
  const std::filesystem::path name = fmt::format("{}-tier{}.cache", file_stem, tier);
  return (chosen.empty() ? default_folder : chosen) / name.filename();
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
