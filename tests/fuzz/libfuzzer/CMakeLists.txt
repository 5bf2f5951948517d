# Every build of the tests compiles and lints the entry points. Only the `fuzz` preset links them.
if(TIERNET_SANITIZE MATCHES fuzzer)
  tiernet_program(tiernet-fuzz entry.cpp tiernet::fuzz_targets)
  target_link_options(tiernet-fuzz PRIVATE -fsanitize=fuzzer)
else()
  tiernet_library(fuzz_entry PRIVATE tiernet::fuzz_targets)
  set_target_properties(tiernet_fuzz_entry PROPERTIES EXCLUDE_FROM_ALL ON)
  add_dependencies(tests tiernet_fuzz_entry)
endif()
