tiernet_library(fuzz_targets
  PUBLIC tiernet::model
  PRIVATE tiernet::medium tiernet::router tiernet::scenario tiernet::wire spdlog::spdlog absl::strings BZip2::BZip2 LibLZMA::LibLZMA ZLIB::ZLIB
    PkgConfig::zstd)
set_target_properties(tiernet_fuzz_targets PROPERTIES EXCLUDE_FROM_ALL ON)
# As for test bodies, unless they are to run millions of times.
if(NOT TIERNET_SANITIZE)
  target_compile_options(tiernet_fuzz_targets PRIVATE -O0)
endif()
