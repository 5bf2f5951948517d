# cmake/Toolchain.cmake links these sources into sanitized programs. This has them linted.
tiernet_library(sanitize)
set_target_properties(tiernet_sanitize PROPERTIES EXCLUDE_FROM_ALL ON)
add_dependencies(tests tiernet_sanitize)
