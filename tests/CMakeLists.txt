find_package(GTest REQUIRED)
include(GoogleTest)

add_custom_target(tests)
tiernet_subfolders()
