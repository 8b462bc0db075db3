add_library(hardware STATIC
  calendar.cpp control_card.cpp devices.cpp dry_run.cpp machine.cpp processor.cpp settings.cpp
  shared_memory.cpp turns.cpp)
target_link_libraries(hardware PUBLIC ns32000)
target_compile_options(hardware PRIVATE -fno-tree-slp-vectorize) # as for the CPU
