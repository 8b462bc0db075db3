add_test(NAME ns32000-conform
  COMMAND ${CMAKE_COMMAND} -DCONFORM=$<TARGET_FILE:ns32000-conform>
          -P ${CMAKE_CURRENT_SOURCE_DIR}/conform_test.cmake)

multimax_test(ns32000
  SOURCES float_test.cpp instruction_test.cpp system_test.cpp fast/fast_cpu_test.cpp
  LIBRARIES assembler ns32000)
