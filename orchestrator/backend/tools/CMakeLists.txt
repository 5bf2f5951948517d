tiernet_library(tools PUBLIC tiernet::real absl::strings fmt::fmt)

# The command carries these files, so that it needs no checkout. An edit makes CMake run again.
file(GLOB_RECURSE files CONFIGURE_DEPENDS RELATIVE ${PROJECT_SOURCE_DIR}
  ${PROJECT_SOURCE_DIR}/dashboards/*.json ${PROJECT_SOURCE_DIR}/deploy/grafana/*.yaml)
set(entries "")
foreach(file IN LISTS files ITEMS deploy/mininet_launcher.py)
  file(READ ${PROJECT_SOURCE_DIR}/${file} content)
  string(APPEND entries "{\"${file}\", R\"embedded(${content})embedded\"},\n")
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/${file})
endforeach()
file(CONFIGURE OUTPUT embedded_files.inc CONTENT "@entries@" @ONLY)
target_include_directories(tiernet_tools PRIVATE ${CMAKE_CURRENT_BINARY_DIR})
