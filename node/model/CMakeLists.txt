tiernet_library(model PUBLIC tiernet::common absl::inlined_vector)
