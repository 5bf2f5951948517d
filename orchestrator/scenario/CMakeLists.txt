tiernet_library(scenario FOLDERS settings text topology workload
  PUBLIC tiernet::policy
  PRIVATE absl::flat_hash_map pugixml::pugixml yaml-cpp ZLIB::ZLIB PkgConfig::zstd)
