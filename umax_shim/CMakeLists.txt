add_library(umax_shim STATIC
  address_space.cpp calls.cpp file_calls.cpp files.cpp frames.cpp number_calls.cpp scheduler.cpp
  settings.cpp signals.cpp system.cpp)
target_link_libraries(umax_shim PUBLIC hardware support)
