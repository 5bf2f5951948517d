tiernet_tests(real LIBRARIES tiernet::real)
