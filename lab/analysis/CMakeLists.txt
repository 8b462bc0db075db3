add_library(lab_analysis INTERFACE)
