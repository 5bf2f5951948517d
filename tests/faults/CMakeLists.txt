tiernet_tests(faults LIBRARIES tiernet::scenario tiernet::test_support)
