# The manual page, `cmake --install` and the Debian package.
include(GNUInstallDirs)

set(manual ${PROJECT_BINARY_DIR}/multimax.1)

install(TARGETS multimax)
# The page's commands and options come from the program, so that they cannot fall behind it.
install(CODE "
  execute_process(COMMAND [[$<TARGET_FILE:multimax>]] --help-roff
    OUTPUT_VARIABLE COMMANDS OUTPUT_STRIP_TRAILING_WHITESPACE COMMAND_ERROR_IS_FATAL ANY)
  set(VERSION ${PROJECT_VERSION})
  configure_file([[${PROJECT_SOURCE_DIR}/docs/multimax.1.in]] [[${manual}]] @ONLY)")
install(FILES ${manual} DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
# Laid out as in the source, so that the pages' links hold.
install(FILES README.md LICENSE TYPE DOC)
install(FILES LICENSE TYPE DOC RENAME copyright)
install(DIRECTORY docs examples TYPE DOC PATTERN *.in EXCLUDE)
install(DIRECTORY compiler/assembler/library compiler/joyce/library TYPE DOC)

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The Multimax authors")
set(CPACK_PACKAGE_DESCRIPTION
  "Emulates the shared-memory multiprocessor, with its NS32332 processors, caches
and bus, and runs Per Brinch Hansen's language Joyce on it. It has a compiler,
an assembler, a debugger and tools to measure speed-up.")
set(CPACK_RESOURCE_FILE_LICENSE ${PROJECT_SOURCE_DIR}/LICENSE)
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION education)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
if(MULTIMAX_GUI)
  # Loaded only when the window opens, so the scan of shared libraries cannot see it.
  set(CPACK_DEBIAN_PACKAGE_DEPENDS libsdl2-2.0-0)
endif()
include(CPack)
