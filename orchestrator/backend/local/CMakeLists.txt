tiernet_library(local PUBLIC tiernet::real PRIVATE fmt::fmt)
