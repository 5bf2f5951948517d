tiernet_tests(store LIBRARIES tiernet::test_support)
