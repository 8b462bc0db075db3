multimax_test(experiments
  SOURCES commands_test.cpp report_test.cpp schedules_test.cpp speed_test.cpp sweep_test.cpp
          tools_test.cpp
  LIBRARIES lab_experiments nlohmann_json::nlohmann_json)
target_compile_definitions(experiments_tests PRIVATE MULTIMAX="$<TARGET_FILE:multimax>")
add_dependencies(experiments_tests multimax)
