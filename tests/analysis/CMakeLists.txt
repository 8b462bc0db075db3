multimax_test(analysis COMMANDS
  SOURCES command_test.cpp profile_test.cpp sharing_test.cpp trace_test.cpp
  LIBRARIES lab_analysis nlohmann_json::nlohmann_json)
