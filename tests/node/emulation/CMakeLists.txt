tiernet_tests(emulation LIBRARIES tiernet::emulation tiernet::test_support)
