add_library(ns32000_table STATIC decoder.cpp disassembler.cpp instruction_table.cpp)
target_link_libraries(ns32000_table PUBLIC multimax_headers PRIVATE multimax::fmt)

add_library(ns32000 STATIC
  cpu.cpp fetch.cpp timing.cpp translation.cpp fast/decode_cache.cpp fast/fast_cpu.cpp
  execute/bits.cpp execute/control.cpp execute/extended_integer.cpp execute/floating_point.cpp
  execute/handlers.cpp execute/integer.cpp execute/strings.cpp execute/system.cpp)
target_link_libraries(ns32000 PUBLIC ns32000_table)
# Merging neighbouring counters into vector loads stalls on the stores just before them.
target_compile_options(ns32000 PRIVATE -fno-tree-slp-vectorize)
# A fused multiply-add that the source did not ask for would change the FPU's results.
target_compile_options(ns32000 PRIVATE -ffp-contract=off)
