tiernet_library(store PUBLIC tiernet::policy absl::btree absl::flat_hash_map)
