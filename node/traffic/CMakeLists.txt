tiernet_library(traffic PUBLIC tiernet::model)
