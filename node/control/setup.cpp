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
  return access(kOnDisk, W_OK) == 0 ? kOnDisk : std::filesystem::temp_directory_path();
}

}  // namespace tiernet
