tiernet_program(bench-plan main.cpp tiernet::plan fmt::fmt)
set_target_properties(bench-plan PROPERTIES
  EXCLUDE_FROM_ALL ON RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bench)
target_compile_definitions(bench-plan PRIVATE
  TIERNET_PLAN_SCENARIO="${PROJECT_SOURCE_DIR}/examples/gain/topologies.yaml")
add_dependencies(tests bench-plan)
