# `cmake --install` and the Debian package.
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
install(DIRECTORY docs examples TYPE DOC PATTERN *.in EXCLUDE)
install(DIRECTORY compiler/assembler/library compiler/joyce/library TYPE DOC)

include(${CMAKE_CURRENT_LIST_DIR}/Notices.cmake)
multimax_write_notices(${PROJECT_BINARY_DIR}/copyright)
install(FILES ${PROJECT_BINARY_DIR}/copyright TYPE DOC)

set(data ${CMAKE_INSTALL_DATADIR})
install(FILES packaging/completion/multimax.bash
  DESTINATION ${data}/bash-completion/completions RENAME multimax)
install(FILES packaging/completion/multimax.fish DESTINATION ${data}/fish/vendor_completions.d)
# Under /usr, Debian's zsh looks in a folder of its own name. The prefix is known only then.
install(CODE "
  set(folder site-functions)
  if(CMAKE_INSTALL_PREFIX MATCHES [[(^|/_CPack_Packages/.*)/usr$]] AND EXISTS /etc/debian_version)
    set(folder vendor-completions)
  endif()
  set(data [[${data}]])
  cmake_path(ABSOLUTE_PATH data BASE_DIRECTORY \"\${CMAKE_INSTALL_PREFIX}\")
  file(INSTALL [[${PROJECT_SOURCE_DIR}/packaging/completion/multimax.zsh]]
    DESTINATION \"\${data}/zsh/\${folder}\" RENAME _multimax)")
if(MULTIMAX_GUI)
  install(FILES packaging/multimax.desktop DESTINATION ${data}/applications)
  install(FILES packaging/multimax.svg DESTINATION ${data}/icons/hicolor/scalable/apps)
endif()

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
