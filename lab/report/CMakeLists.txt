add_library(lab_report INTERFACE)
