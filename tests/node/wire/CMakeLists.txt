tiernet_tests(wire LIBRARIES tiernet::wire absl::strings)
