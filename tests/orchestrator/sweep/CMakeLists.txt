tiernet_tests(sweep LIBRARIES tiernet::sweep)
