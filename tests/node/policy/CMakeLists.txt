tiernet_tests(policy FOLDERS cache placement forwarding support vip gain adaptive LIBRARIES tiernet::test_support)
