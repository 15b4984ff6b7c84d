# A nocvp with a router of your own at the hardware level. docs/levels.md explains it.
cmake_minimum_required(VERSION 3.24)
project(own_rtl CXX)
find_package(nocvp REQUIRED)
find_package(verilator REQUIRED HINTS $ENV{VERILATOR_ROOT})

add_executable(own_rtl main.cpp)
target_link_libraries(own_rtl PRIVATE nocvp::nocvp)
verilate(own_rtl SYSTEMC PREFIX Vown_router SOURCES own_router.sv INCLUDE_DIRS ../../rtl
         VERILATOR_ARGS --pins-bv 65)
