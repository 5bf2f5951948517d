tiernet_tests(daemon LIBRARIES tiernet::daemon tiernet::proto)
