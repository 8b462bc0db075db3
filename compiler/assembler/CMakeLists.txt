add_library(assembler STATIC
  assembler.cpp
  directives.cpp
  disassembly.cpp
  expression.cpp
  expression_parser.cpp
  instruction.cpp
  layout.cpp
  lines.cpp
  listing.cpp
  macro.cpp
  operand_parser.cpp
  preprocessor.cpp
  program.cpp
  reader.cpp
  scanner.cpp
  source.cpp
  symbols.cpp)
target_link_libraries(assembler PUBLIC support ns32000_table)

add_executable(multimax-as main.cpp)
target_link_libraries(multimax-as PRIVATE assembler)

multimax_embed(assembler multimax::assembler::libraryFiles library/parallel.inc library/umax.inc)
