tiernet_bench(router tiernet::daemon tiernet::local)
add_dependencies(bench-router tiernet-node)

tiernet_subfolders()
