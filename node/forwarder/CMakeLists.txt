tiernet_library(forwarder PUBLIC tiernet::store tiernet::traffic tiernet::wire)
