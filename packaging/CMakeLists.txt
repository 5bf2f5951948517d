# What `cmake --install` and the Debian package hold. The build folder gets the same layout, so that
# build/bin on the path serves as an installation does.
set(data share/tiernet)

install(TARGETS tiernet tiernet-node DESTINATION bin)

# The manual links to the other folders, so they stay side by side.
install(FILES ../README.md ../CONTRIBUTING.md ../LICENSE DESTINATION ${data})
install(DIRECTORY ../dashboards ../deploy ../docs ../examples DESTINATION ${data}
  USE_SOURCE_PERMISSIONS PATTERN __pycache__ EXCLUDE PATTERN results EXCLUDE PATTERN build EXCLUDE)
# A checkout has the permissions of its owner's umask.
install(CODE [[execute_process(COMMAND chmod -R a+rX,go-w
  "$ENV{DESTDIR}${CMAKE_INSTALL_PREFIX}/share/tiernet" COMMAND_ERROR_IS_FATAL ANY)]])
file(MAKE_DIRECTORY ${PROJECT_BINARY_DIR}/${data})
file(CREATE_LINK ${PROJECT_SOURCE_DIR}/docs ${PROJECT_BINARY_DIR}/${data}/docs SYMBOLIC)

set(schema ${PROJECT_BINARY_DIR}/${data}/scenario.schema.json)
add_custom_command(OUTPUT ${schema} COMMAND tiernet schema > ${schema} DEPENDS tiernet)
add_custom_target(schema ALL DEPENDS ${schema})
install(FILES ${schema} DESTINATION ${data})

include(man/Install.cmake)
include(completion/Install.cmake)
include(plugin/Install.cmake)
include(Debian.cmake)
