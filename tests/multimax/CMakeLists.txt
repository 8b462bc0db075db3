multimax_test(multimax
  SOURCES arithmetic_test.cpp exactness_test.cpp machine_test.cpp
  LIBRARIES assembler hardware roms umax_shim)
