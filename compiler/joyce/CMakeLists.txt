add_library(joyce STATIC
  checker_definitions.cpp checker_expressions.cpp checker_statements.cpp compiler.cpp generator.cpp
  instruction.cpp listing.cpp parser.cpp parser_definitions.cpp parser_expressions.cpp
  parser_statements.cpp pcode_file.cpp program.cpp reporter.cpp scanner.cpp scopes.cpp sources.cpp
  verifier.cpp)
target_link_libraries(joyce PUBLIC support)
multimax_embed(joyce multimax::joyce::libraryFiles
  library/copy.joyce library/generate.joyce library/merge.joyce library/print.joyce
  library/sieve.joyce library/sort.joyce library/suppress.joyce)

add_executable(joyce-operations write_operations.cpp)
target_link_libraries(joyce-operations PRIVATE support)
