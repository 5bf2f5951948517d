tiernet_library(sim PUBLIC tiernet::router tiernet::backend PRIVATE tiernet::emulation tiernet::traffic fmt::fmt)
