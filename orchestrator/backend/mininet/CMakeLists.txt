tiernet_library(mininet PUBLIC tiernet::tools)
