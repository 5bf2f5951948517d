tiernet_subfolders()
tiernet_tests(fuzz LIBRARIES tiernet::fuzz_targets)
