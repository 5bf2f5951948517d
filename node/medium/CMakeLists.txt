tiernet_library(medium PUBLIC tiernet::model
  PRIVATE PkgConfig::uring PkgConfig::xxhash spdlog::spdlog Threads::Threads)
