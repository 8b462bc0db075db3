add_library(support STATIC errors.cpp files.cpp spelling.cpp text.cpp)
target_link_libraries(support PUBLIC fmt::fmt)
