tiernet_library(transfer PUBLIC tiernet::wire Threads::Threads)
