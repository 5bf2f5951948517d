tiernet_tests(traffic LIBRARIES tiernet::traffic tiernet::test_support)
