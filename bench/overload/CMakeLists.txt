tiernet_bench(overload tiernet::daemon tiernet::local)
target_sources(bench-overload PRIVATE ../router_subject.cpp)
add_dependencies(bench-overload tiernet-node)
