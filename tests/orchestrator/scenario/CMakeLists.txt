tiernet_tests(scenario LIBRARIES tiernet::scenario)
