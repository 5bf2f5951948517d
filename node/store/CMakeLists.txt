tiernet_library(store PUBLIC tiernet::policy absl::flat_hash_map)
