#pragma once

#include <cstddef>
#include <filesystem>
#include <string>
#include <vector>

#include "node/control/address.hpp"
#include "node/model/config.hpp"

namespace tiernet {

/// All that a tiernet-node is told before it starts.
struct RouterSetup {
  RouterConfig config;
  std::vector<RouterAddresses> neighbours;  ///< One for each link.
  std::string file_stem;                    ///< Starts the name of each cache file.

  /// Where a file tier keeps its bytes: in its `path`, or else in `default_folder`.
  [[nodiscard]] std::filesystem::path cache_file(std::size_t tier,
                                                 const std::filesystem::path& default_folder) const;
  /// Those that are not kept.
  [[nodiscard]] std::vector<std::filesystem::path> scratch_files(
      const std::filesystem::path& default_folder) const;
};

/// /var/tmp if it can be written to, since /tmp is often in memory.
std::filesystem::path default_cache_folder();

}  // namespace tiernet
