tiernet_library(docker PUBLIC tiernet::tools PRIVATE nlohmann_json::nlohmann_json PkgConfig::xxhash)
