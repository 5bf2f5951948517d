tiernet_tests(model LIBRARIES tiernet::model)
