tiernet_tests(daemon LIBRARIES tiernet::daemon tiernet::medium tiernet::proto)
