tiernet_library(test_support PUBLIC tiernet::sim tiernet::policy)
set_target_properties(tiernet_test_support PROPERTIES EXCLUDE_FROM_ALL ON)
