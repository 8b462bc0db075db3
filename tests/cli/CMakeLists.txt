multimax_test(cli HEAVY COMMANDS SOURCES cli_test.cpp files_test.cpp warnings_test.cpp)
