tiernet_library(sim PUBLIC tiernet::router tiernet::backend)
