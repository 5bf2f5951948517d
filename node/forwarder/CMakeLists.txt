tiernet_library(forwarder PUBLIC tiernet::store tiernet::wire)
