tiernet_tests(forwarder LIBRARIES tiernet::forwarder tiernet::router tiernet::test_support)
