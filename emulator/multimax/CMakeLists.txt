add_library(hardware STATIC
  dry_run.cpp machine.cpp observers.cpp processor.cpp settings.cpp
  bus/bus_interface.cpp bus/reservation_table.cpp
  devices/control_card.cpp devices/device_map.cpp devices/processor_card.cpp
  memory/cache_controller.cpp memory/shared_memory.cpp scheduler/scheduler.cpp)
target_link_libraries(hardware PUBLIC ns32000)
target_compile_options(hardware PRIVATE -fno-tree-slp-vectorize) # as for the CPU
