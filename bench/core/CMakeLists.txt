tiernet_bench(core tiernet::router tiernet::emulation tiernet::traffic)
