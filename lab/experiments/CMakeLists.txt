find_package(Threads REQUIRED)

add_library(lab_experiments STATIC
  batch.cpp least_squares.cpp number_list.cpp parallel.cpp schedules.cpp speed.cpp sweep.cpp sweep_data.cpp
  sweep_report.cpp)
target_link_libraries(lab_experiments
  PUBLIC lab lab_report
  PRIVATE nlohmann_json::nlohmann_json Threads::Threads)
