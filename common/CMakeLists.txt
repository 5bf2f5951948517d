tiernet_library(common PUBLIC fmt::fmt)
