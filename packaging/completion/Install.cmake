foreach(program tiernet tiernet-node)
  install(FILES completion/tiernet.bash DESTINATION share/bash-completion/completions RENAME ${program})
  install(FILES completion/${program}.fish DESTINATION share/fish/vendor_completions.d)
endforeach()

# Debian's zsh has one folder for packages, and another under any other prefix.
install(CODE "set(script \"${CMAKE_CURRENT_LIST_DIR}/_tiernet\")")
install(CODE [[
  set(folder site-functions)
  if(CMAKE_INSTALL_PREFIX MATCHES "/usr$")
    set(folder vendor-completions)
  endif()
  file(INSTALL "${script}" DESTINATION "${CMAKE_INSTALL_PREFIX}/share/zsh/${folder}" TYPE FILE)
]])
