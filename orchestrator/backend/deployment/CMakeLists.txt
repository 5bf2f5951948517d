tiernet_library(deployment
  PUBLIC tiernet::monitor
  PRIVATE tiernet::local tiernet::mininet tiernet::swarm nlohmann_json::nlohmann_json)
