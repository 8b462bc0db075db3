multimax_test(assembler
  SOURCES encoding_test.cpp language_test.cpp limits_test.cpp lines_test.cpp round_trip_test.cpp
    warnings_test.cpp
  LIBRARIES assembler)

add_executable(ns32000-encodings encodings_tool.cpp)
target_link_libraries(ns32000-encodings PRIVATE assembler)
