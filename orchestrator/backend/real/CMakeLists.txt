tiernet_library(real PUBLIC tiernet::control PRIVATE tiernet::wire absl::strings fmt::fmt)
