tiernet_library(plan PUBLIC tiernet::scenario PRIVATE absl::flat_hash_map PkgConfig::clp)
