# A nocvp with a router of your own at flit level. docs/extending.md walks through it.
cmake_minimum_required(VERSION 3.24)
project(own_router CXX)
find_package(nocvp REQUIRED)

add_executable(own_router main.cpp age_router.cpp)
target_link_libraries(own_router PRIVATE nocvp::nocvp)
