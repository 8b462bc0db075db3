find_package(Threads REQUIRED)

add_library(lab_experiments STATIC least_squares.cpp parallel.cpp)
target_link_libraries(lab_experiments PUBLIC lab lab_report PRIVATE Threads::Threads)
