tiernet_tests(medium LIBRARIES tiernet::medium)
