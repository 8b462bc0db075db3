add_library(lab_monitor STATIC
  code_map.cpp debugger.cpp history.cpp program_view.cpp replayed_file.cpp tracker.cpp travel.cpp
  values.cpp)
target_link_libraries(lab_monitor PUBLIC lab)
