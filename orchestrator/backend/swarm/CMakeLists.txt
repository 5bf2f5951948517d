tiernet_library(swarm PUBLIC tiernet::docker)
