tiernet_sources(sources)
tiernet_program(bench-core "${sources}" tiernet::router tiernet::forwarder fmt::fmt)
set_target_properties(bench-core PROPERTIES
  EXCLUDE_FROM_ALL ON RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bench)
add_dependencies(tests bench-core)
