# The headers that a policy may include, and the CMake package that finds them.
foreach(folder common node/model node/policy node/policy/support)
  file(GLOB headers CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/${folder}/*.hpp)
  install(FILES ${headers} DESTINATION include/tiernet/${folder})
endforeach()

include(CMakePackageConfigHelpers)
set(package share/cmake/tiernet)
set(version_file ${PROJECT_BINARY_DIR}/${package}/tiernetConfigVersion.cmake)
# A plugin written for any earlier release still compiles.
write_basic_package_version_file(${version_file} COMPATIBILITY AnyNewerVersion ARCH_INDEPENDENT)

set(header_folder ${PROJECT_SOURCE_DIR})
configure_file(plugin/tiernetConfig.cmake.in ${PROJECT_BINARY_DIR}/${package}/tiernetConfig.cmake @ONLY)
set(header_folder [[${_tiernet_prefix}/include/tiernet]])
configure_file(plugin/tiernetConfig.cmake.in installed/tiernetConfig.cmake @ONLY)
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/installed/tiernetConfig.cmake ${version_file}
  DESTINATION ${package})
