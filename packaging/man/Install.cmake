find_program(HELP2MAN help2man)
if(NOT HELP2MAN)
  message(WARNING "Without help2man there will be no man pages")
  return()
endif()

set(pages ${PROJECT_BINARY_DIR}/share/man/man1)
add_custom_command(OUTPUT ${pages}/tiernet.1.gz
  COMMAND ${CMAKE_CURRENT_LIST_DIR}/write-pages $<TARGET_FILE_DIR:tiernet> ${pages}
  DEPENDS tiernet tiernet-node ${CMAKE_CURRENT_LIST_DIR}/write-pages VERBATIM)
add_custom_target(man ALL DEPENDS ${pages}/tiernet.1.gz)
install(DIRECTORY ${pages} DESTINATION share/man)
