add_library(lab_monitor INTERFACE)
