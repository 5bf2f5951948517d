tiernet_library(sweep PUBLIC tiernet::results)
