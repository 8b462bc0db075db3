multimax_test(experiments COMMANDS
  SOURCES commands_test.cpp report_test.cpp schedules_test.cpp speed_test.cpp sweep_test.cpp
          tools_test.cpp
  LIBRARIES lab_experiments nlohmann_json::nlohmann_json)
