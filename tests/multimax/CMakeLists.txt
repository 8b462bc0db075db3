multimax_test(multimax
  SOURCES machine_test.cpp time_base_test.cpp bus/nanobus_test.cpp devices/device_test.cpp
    memory/cache_test.cpp memory/coherence_test.cpp
    scheduler/cpu_queue_test.cpp scheduler/exactness_test.cpp
  LIBRARIES assembler hardware roms umax_shim)
