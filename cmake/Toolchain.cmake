set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)

if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "" FORCE)
endif()

find_program(CCACHE ccache)
if(CCACHE)
  # With relative paths, every checkout shares one cache, whatever its locale.
  set(CMAKE_CXX_COMPILER_LAUNCHER env CCACHE_BASEDIR=${PROJECT_SOURCE_DIR} CCACHE_SLOPPINESS=locale ${CCACHE})
endif()

find_program(MOLD mold)
if(MOLD)
  add_link_options(-fuse-ld=mold)
endif()
add_link_options(LINKER:--as-needed)

# Fused multiply-adds would make results differ between processors.
add_compile_options(-ffp-contract=off)

if(TIERNET_SANITIZE)
  add_compile_options(-fsanitize=${TIERNET_SANITIZE} -fno-sanitize-recover=all -fno-omit-frame-pointer)
  add_link_options(-fsanitize=${TIERNET_SANITIZE})
  # No packet or request passes through these, and they compile far faster unoptimised.
  set(cold cli control deployment docker local mininet monitor results swarm sweep tools)
  list(TRANSFORM cold PREPEND tiernet_)
  add_compile_options("$<$<IN_LIST:$<TARGET_PROPERTY:NAME>,${cold}>:-O0>")
  add_library(tiernet_sanitizer_settings OBJECT tests/sanitize/defaults.cpp)
  if(TIERNET_SANITIZE STREQUAL thread)
    target_sources(tiernet_sanitizer_settings PRIVATE tests/sanitize/thread.cpp)
  endif()
  link_libraries($<TARGET_OBJECTS:tiernet_sanitizer_settings>)
endif()

# Designated initialisers leave members at their defaults on purpose. GCC 12's -Wrestrict fires
# inside std::string (GCC bug 105329).
set(TIERNET_WARNINGS
  -Wall -Wextra -Wpedantic -Wshadow -Wconversion -Wno-sign-conversion -Wno-missing-field-initializers
  $<$<CXX_COMPILER_ID:GNU>:-Wno-restrict>
  $<$<BOOL:${TIERNET_WERROR}>:-Werror>)
