tiernet_library(real PUBLIC tiernet::control tiernet::backend PRIVATE tiernet::wire absl::strings fmt::fmt)
