add_library(lab_table1 STATIC
  benchmarks.cpp json.cpp measurement.cpp operation_timer.cpp page.cpp paper.cpp plan.cpp
  prediction.cpp tables.cpp)
target_link_libraries(lab_table1 PUBLIC lab_experiments PRIVATE nlohmann_json::nlohmann_json)
