tiernet_sources(sources)
tiernet_program(bench-overload "${sources};../router_subject.cpp"
  tiernet::daemon tiernet::local fmt::fmt)
set_target_properties(bench-overload PROPERTIES
  EXCLUDE_FROM_ALL ON RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bench)
add_dependencies(bench-overload tiernet-node)
add_dependencies(tests bench-overload)
