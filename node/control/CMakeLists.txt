tiernet_library(control PUBLIC tiernet::model PRIVATE tiernet::proto OpenSSL::Crypto absl::strings fmt::fmt)
