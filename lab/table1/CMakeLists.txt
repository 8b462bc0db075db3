add_library(lab_table1 INTERFACE)
