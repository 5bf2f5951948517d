tiernet_library(transfer PUBLIC tiernet::wire tiernet::medium Threads::Threads)
