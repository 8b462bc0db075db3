add_library(lab_console STATIC
  bare_machine.cpp commands.cpp console.cpp launch.cpp listings.cpp syntax.cpp terminal.cpp)
target_link_libraries(lab_console PUBLIC lab)
