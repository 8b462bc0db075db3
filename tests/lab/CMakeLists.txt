multimax_test(lab
  SOURCES guests_test.cpp language_test.cpp parallel_test.cpp records_test.cpp settings_test.cpp spinning_test.cpp
          waits_test.cpp
  LIBRARIES lab)
