add_library(lab_console INTERFACE)
