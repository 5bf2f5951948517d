tiernet_library(sim PUBLIC tiernet::router tiernet::backend absl::int128
  PRIVATE tiernet::emulation tiernet::traffic fmt::fmt)
