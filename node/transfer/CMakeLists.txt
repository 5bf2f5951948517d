tiernet_library(transfer PUBLIC tiernet::traffic tiernet::wire Threads::Threads)
