# Every build compiles the targets, so that they are linted and the tests can replay inputs.
add_library(fuzz_targets OBJECT entry.cpp targets.cpp)
target_link_libraries(fuzz_targets PUBLIC lab)
target_compile_options(fuzz_targets PRIVATE -O0)

if(MULTIMAX_FUZZ)
  add_executable(multimax-fuzz $<TARGET_OBJECTS:fuzz_targets>)
  target_link_libraries(multimax-fuzz PRIVATE lab)
  target_link_options(multimax-fuzz PRIVATE -fsanitize=fuzzer)
endif()
