install(FILES copyright DESTINATION share/doc/tiernet)
install(FILES ../orchestrator/results/report/d3-licence.txt
  DESTINATION share/doc/tiernet/licences RENAME d3)
foreach(library libabsl-dev libasio-dev libcli11-dev nlohmann-json3-dev)
  install(FILES /usr/share/doc/${library}/copyright
    DESTINATION share/doc/tiernet/licences RENAME ${library} OPTIONAL)
endforeach()

set(CPACK_GENERATOR DEB)
set(CPACK_VERBATIM_VARIABLES ON)
set(CPACK_STRIP_FILES ON)
set(CPACK_PACKAGE_DIRECTORY ${PROJECT_BINARY_DIR}/package)
set(CPACK_PACKAGE_CONTACT "tiernet maintainers <root@localhost>")
set(CPACK_PACKAGE_DESCRIPTION_SUMMARY "emulator of caching networks with DRAM and SSD tiers")
set(CPACK_PACKAGE_DESCRIPTION
"tiernet runs a network of NDN routers, each with a DRAM tier and an SSD tier,
and compares caching and forwarding policies by delay and flash wear. One
scenario runs in virtual time, as local processes, in Docker, on Mininet and
across machines.")
set(CPACK_INSTALL_DEFAULT_DIRECTORY_PERMISSIONS
  OWNER_READ OWNER_WRITE OWNER_EXECUTE GROUP_READ GROUP_EXECUTE WORLD_READ WORLD_EXECUTE)

set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION net)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
# The backends `sim` and `local` need nothing more. Python runs some of the examples.
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS python3)
set(for_backends "docker.io | docker-ce, docker-compose | docker-compose-plugin, mininet, iproute2")
set(for_plugins "cmake, make, g++, libabsl-dev, libfmt-dev")
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "${for_backends}, prometheus, ${for_plugins}")
include(CPack)
