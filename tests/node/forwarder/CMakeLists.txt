tiernet_tests(forwarder LIBRARIES tiernet::forwarder tiernet::medium tiernet::router tiernet::test_support)
