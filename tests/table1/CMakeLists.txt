multimax_test(table1 HEAVY COMMANDS
  SOURCES command_test.cpp docs_test.cpp table1_test.cpp
  LIBRARIES lab_table1)
