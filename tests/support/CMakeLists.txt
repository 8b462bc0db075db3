multimax_test(support SOURCES executable_test.cpp numbers_test.cpp text_test.cpp LIBRARIES support)
