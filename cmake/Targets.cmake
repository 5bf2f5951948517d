# The .cpp files of the current folder, and of the subfolders named after `result`. A new file
# needs no entry anywhere.
function(tiernet_sources result)
  list(TRANSFORM ARGN APPEND /*.cpp OUTPUT_VARIABLE patterns)
  file(GLOB sources CONFIGURE_DEPENDS *.cpp ${patterns})
  set(${result} ${sources} PARENT_SCOPE)
endfunction()

# tiernet_library(NAME [FOLDERS sub...] [PUBLIC lib...] [PRIVATE lib...]) makes the current folder
# the library tiernet::NAME. A main.cpp is left for tiernet_program.
function(tiernet_library name)
  cmake_parse_arguments(arg "" "" "FOLDERS;PUBLIC;PRIVATE" ${ARGN})
  tiernet_sources(sources ${arg_FOLDERS})
  list(FILTER sources EXCLUDE REGEX "/main\\.cpp$")
  add_library(tiernet_${name} STATIC ${sources})
  add_library(tiernet::${name} ALIAS tiernet_${name})
  target_include_directories(tiernet_${name} PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}>)
  target_compile_options(tiernet_${name} PRIVATE ${TIERNET_WARNINGS})
  target_link_libraries(tiernet_${name} PUBLIC ${arg_PUBLIC} PRIVATE ${arg_PRIVATE})
endfunction()

# tiernet_program(NAME SOURCE lib...)
function(tiernet_program name source)
  add_executable(${name} ${source})
  target_compile_options(${name} PRIVATE ${TIERNET_WARNINGS})
  target_link_libraries(${name} PRIVATE ${ARGN})
endfunction()

# Lets a program load plugins: it keeps and exports all of the libraries that a policy may call.
function(tiernet_host_plugins name)
  set_target_properties(${name} PROPERTIES ENABLE_EXPORTS ON
    LINK_LIBRARY_OVERRIDE WHOLE_ARCHIVE,tiernet_policy,tiernet_model,tiernet_common)
endfunction()

# tiernet_tests(NAME [FOLDERS sub...] LIBRARIES lib...) makes the current folder the GoogleTest
# program test_NAME. Only the `tests` target builds it.
function(tiernet_tests name)
  cmake_parse_arguments(arg "" "" "FOLDERS;LIBRARIES" ${ARGN})
  tiernet_sources(sources ${arg_FOLDERS})
  add_executable(test_${name} EXCLUDE_FROM_ALL ${sources})
  # Test bodies gain nothing from optimisation, and compile three times faster without.
  target_compile_options(test_${name} PRIVATE ${TIERNET_WARNINGS} -O0)
  target_link_libraries(test_${name} PRIVATE ${arg_LIBRARIES} GTest::gmock GTest::gtest_main)
  set_target_properties(test_${name} PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests/bin)
  add_dependencies(tests test_${name})
  gtest_discover_tests(test_${name} DISCOVERY_MODE PRE_TEST DISCOVERY_TIMEOUT 60
    WORKING_DIRECTORY ${PROJECT_SOURCE_DIR} PROPERTIES TIMEOUT 300)
endfunction()

# tiernet_bench(NAME lib...) makes the current folder the program bench/bench-NAME. The `tests`
# target builds it, so that it keeps compiling.
function(tiernet_bench name)
  tiernet_sources(sources)
  tiernet_program(bench-${name} "${sources}" ${ARGN} fmt::fmt)
  set_target_properties(bench-${name} PROPERTIES
    EXCLUDE_FROM_ALL ON RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bench)
  add_dependencies(tests bench-${name})
endfunction()

# Adds every subfolder that has a CMakeLists.txt.
function(tiernet_subfolders)
  file(GLOB lists CONFIGURE_DEPENDS */CMakeLists.txt)
  foreach(list IN LISTS lists)
    cmake_path(GET list PARENT_PATH folder)
    add_subdirectory(${folder})
  endforeach()
endfunction()
