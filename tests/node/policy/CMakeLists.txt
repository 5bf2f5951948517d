tiernet_tests(policy FOLDERS cache placement forwarding support vip gain LIBRARIES tiernet::test_support)
