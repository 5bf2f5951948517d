tiernet_tests(sim LIBRARIES tiernet::sim)
