tiernet_library(monitor PUBLIC tiernet::docker)
