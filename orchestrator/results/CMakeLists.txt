tiernet_library(results
  PUBLIC tiernet::backend nlohmann_json::nlohmann_json
  PRIVATE tiernet::plan PkgConfig::xxhash yaml-cpp)
target_compile_definitions(tiernet_results PUBLIC TIERNET_VERSION="${PROJECT_VERSION}")

include(report/Embed.cmake)
target_sources(tiernet_results PRIVATE ${report_page_source})

# The command line and the report's page decide no figure.
set(patterns)
foreach(folder common node orchestrator)
  list(APPEND patterns ${PROJECT_SOURCE_DIR}/${folder}/*.[ch]pp)
endforeach()
file(GLOB_RECURSE deciding CONFIGURE_DEPENDS RELATIVE ${PROJECT_SOURCE_DIR} ${patterns})
list(FILTER deciding EXCLUDE REGEX "^orchestrator/cli/")
list(TRANSFORM deciding PREPEND ${PROJECT_SOURCE_DIR}/)
list(JOIN deciding "\n" lines)
file(GENERATE OUTPUT digest_inputs.txt CONTENT "${lines}\n")
set(digest_source ${CMAKE_CURRENT_BINARY_DIR}/source_digest.cpp)
add_custom_command(OUTPUT ${digest_source}
  COMMAND ${CMAKE_COMMAND} -DINPUTS=digest_inputs.txt -DOUTPUT=${digest_source}
    -P ${CMAKE_CURRENT_SOURCE_DIR}/SourceDigest.cmake
  DEPENDS ${deciding} SourceDigest.cmake ${CMAKE_CURRENT_BINARY_DIR}/digest_inputs.txt)
set_source_files_properties(${digest_source} PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
target_sources(tiernet_results PRIVATE ${digest_source})
