add_library(ns32000_table STATIC decoder.cpp disassembler.cpp instruction_table.cpp)
target_link_libraries(ns32000_table PRIVATE fmt::fmt)
