tiernet_tests(policy FOLDERS cache placement forwarding support vip LIBRARIES tiernet::test_support)
