tiernet_bench(plan tiernet::plan)
target_compile_definitions(bench-plan PRIVATE
  TIERNET_PLAN_SCENARIO="${PROJECT_SOURCE_DIR}/examples/gain/topologies.yaml")
