tiernet_library(wire PUBLIC tiernet::model PRIVATE OpenSSL::Crypto PkgConfig::xxhash fmt::fmt)
