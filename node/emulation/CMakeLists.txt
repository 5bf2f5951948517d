tiernet_library(emulation PUBLIC tiernet::forwarder tiernet::store)
