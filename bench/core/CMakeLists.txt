tiernet_bench(core tiernet::router tiernet::forwarder)
