add_library(support STATIC coff.cpp encoding.cpp errors.cpp executable.cpp files.cpp
  line_table.cpp output_file.cpp numbers.cpp spelling.cpp text.cpp)
target_link_libraries(support PUBLIC multimax_headers multimax::fmt)
