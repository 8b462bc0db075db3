add_library(lab_report STATIC axis.cpp escape.cpp page.cpp plot.cpp table.cpp)
target_link_libraries(lab_report PUBLIC support)
