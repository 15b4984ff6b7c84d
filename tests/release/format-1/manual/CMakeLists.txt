# Builds the code samples of the released manual, and a program that extends the released classes.
cmake_minimum_required(VERSION 3.24)
project(manual CXX)
find_package(nocvp 0.1 REQUIRED)

add_executable(reader reader.cpp)
target_link_libraries(reader nocvp::nocvp)

file(STRINGS ../headers.txt headers)
list(TRANSFORM headers REPLACE "(.+)" "#include \"\\1\"\n")
list(JOIN headers "" includes)
file(CONFIGURE OUTPUT all_headers.h CONTENT "@includes@" @ONLY)
add_executable(extended extended.cpp two_orders.cpp)
target_include_directories(extended PRIVATE "${PROJECT_BINARY_DIR}")
target_link_libraries(extended nocvp::nocvp)

nocvp_add_firmware(first first.c)
nocvp_add_firmware(ring ring.c)
nocvp_add_application(squares GRAPH squares.yaml TASKS square.c sum.c)
