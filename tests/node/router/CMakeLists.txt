tiernet_tests(router LIBRARIES tiernet::test_support)
