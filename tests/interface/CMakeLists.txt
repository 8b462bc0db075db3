multimax_test(interface
  SOURCES bare_machine_test.cpp console_test.cpp debugger_test.cpp job_test.cpp profiler_test.cpp
          run_test.cpp tracer_test.cpp
  LIBRARIES lab_analysis lab_console lab_monitor)

# The example in the manual, as it stands there.
set(page ${PROJECT_SOURCE_DIR}/docs/library.md)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${page})
file(READ ${page} text)
string(REGEX MATCH "```cpp\n([^`]*)```" block "${text}")
file(GENERATE OUTPUT example.cpp CONTENT "${CMAKE_MATCH_1}")
add_executable(library-example ${CMAKE_CURRENT_BINARY_DIR}/example.cpp)
target_link_libraries(library-example PRIVATE lab_analysis)
add_test(NAME library-example COMMAND library-example)
