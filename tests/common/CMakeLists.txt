tiernet_tests(common LIBRARIES tiernet::common)
