tiernet_library(results
  PUBLIC tiernet::backend nlohmann_json::nlohmann_json
  PRIVATE tiernet::plan PkgConfig::xxhash yaml-cpp)
target_compile_definitions(tiernet_results PUBLIC TIERNET_VERSION="${PROJECT_VERSION}")

include(report/Embed.cmake)
target_sources(tiernet_results PRIVATE ${report_page_source})
