find_package(Catch2 REQUIRED)
# Version 2 is all in its header. Version 3 has no such form to fall back on.
if(Catch2_VERSION VERSION_GREATER_EQUAL 3)
  multimax_links(MULTIMAX_CATCH_LINKS Catch2::Catch2 [[
    #include <catch2/catch_tostring.hpp>
    int main(int count, char**) { return Catch::Detail::stringify(count).empty(); }]])
  if(NOT MULTIMAX_CATCH_LINKS)
    unset(MULTIMAX_CATCH_LINKS CACHE)
    message(FATAL_ERROR "Catch2 ${Catch2_VERSION} does not link; it may have been compiled for "
      "another C++ library. Name another with -DCatch2_DIR, or give -DMULTIMAX_TESTS=OFF.")
  endif()
endif()

add_library(catch_main STATIC catch_main.cpp)
target_link_libraries(catch_main PUBLIC multimax_headers Catch2::Catch2)
# Test code is not worth optimising, and Catch2's macros make doing so slow.
target_compile_options(catch_main PUBLIC -O0)

# The tests themselves are not what the sanitizers are to check, and build faster without.
if(MULTIMAX_SANITIZE)
  target_compile_options(catch_main PUBLIC -fno-sanitize=undefined)
  set(selection ~[heavy]~[.])
endif()

add_custom_target(unit-tests)

# multimax_test(<name> [HEAVY] [COMMANDS] SOURCES <file>... LIBRARIES <target>...) builds and
# registers <name>_tests. The sanitizer preset leaves out a HEAVY suite, and any case tagged
# [heavy]. COMMANDS is for a suite that runs the executable, through tests/shell.hpp.
function(multimax_test name)
  cmake_parse_arguments(TEST "HEAVY;COMMANDS" "" "SOURCES;LIBRARIES" ${ARGN})
  add_executable(${name}_tests ${TEST_SOURCES})
  target_link_libraries(${name}_tests PRIVATE catch_main ${TEST_LIBRARIES})
  target_compile_definitions(${name}_tests PRIVATE SOURCE_DIR="${PROJECT_SOURCE_DIR}")
  set_target_properties(${name}_tests PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests)
  if(TEST_COMMANDS)
    target_link_libraries(${name}_tests PRIVATE support nlohmann_json::nlohmann_json)
    target_compile_definitions(${name}_tests PRIVATE MULTIMAX="$<TARGET_FILE:multimax>")
    add_dependencies(${name}_tests multimax)
  endif()
  add_test(NAME ${name} COMMAND ${name}_tests ${selection})
  if(NOT TEST_HEAVY)
    set_tests_properties(${name} PROPERTIES LABELS unit)
    add_dependencies(unit-tests ${name}_tests)
  endif()
endfunction()

foreach(folder support ns32000 multimax assembler joyce umax_shim lab fuzz robustness
               cli experiments table1 analysis console monitor interface)
  add_subdirectory(${folder})
endforeach()
if(MULTIMAX_GUI)
  add_subdirectory(gui)
endif()
