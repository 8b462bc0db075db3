multimax_test(joyce
  SOURCES code_test.cpp errors_test.cpp files_test.cpp limits_test.cpp pcode_file_test.cpp
  LIBRARIES joyce)
