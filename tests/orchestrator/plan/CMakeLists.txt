tiernet_tests(plan LIBRARIES tiernet::plan)
