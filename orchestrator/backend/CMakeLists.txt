add_library(tiernet_backend INTERFACE)
add_library(tiernet::backend ALIAS tiernet_backend)
target_link_libraries(tiernet_backend INTERFACE tiernet::scenario)

tiernet_subfolders()
