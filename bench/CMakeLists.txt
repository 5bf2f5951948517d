tiernet_sources(sources)
tiernet_program(bench-router "${sources}" tiernet::daemon tiernet::local fmt::fmt)
set_target_properties(bench-router PROPERTIES
  EXCLUDE_FROM_ALL ON RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bench)
add_dependencies(bench-router tiernet-node)
add_dependencies(tests bench-router)

tiernet_subfolders()
