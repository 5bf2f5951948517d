tiernet_library(daemon FOLDERS control faces files standalone
  PUBLIC tiernet::control tiernet::router tiernet::wire absl::flat_hash_map
  PRIVATE tiernet::medium tiernet::proto tiernet::transfer absl::synchronization PkgConfig::prometheus spdlog::spdlog
    Threads::Threads absl::strings yaml-cpp)
target_compile_definitions(tiernet_daemon PRIVATE TIERNET_VERSION="${PROJECT_VERSION}")
tiernet_program(tiernet-node main.cpp tiernet::daemon)
tiernet_host_plugins(tiernet-node)
