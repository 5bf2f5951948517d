tiernet_library(local PUBLIC tiernet::real PRIVATE tiernet::tools fmt::fmt)
