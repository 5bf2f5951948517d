tiernet_tests(scenario LIBRARIES tiernet::scenario ZLIB::ZLIB PkgConfig::zstd)
