tiernet_tests(conformance LIBRARIES tiernet::scenario tiernet::test_support)
