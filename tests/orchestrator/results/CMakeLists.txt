tiernet_tests(results LIBRARIES tiernet::results)
