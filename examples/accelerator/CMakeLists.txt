# The MPEG pipeline with its IDCT in hardware. docs/codesign.md walks through it.
cmake_minimum_required(VERSION 3.24)
project(accelerator CXX)

set(NOCVP_GIT "" CACHE STRING "A git URL from which to build nocvp; empty uses the installed one")
set(NOCVP_GIT_TAG main CACHE STRING "The branch, tag or commit to take from there")
if(NOCVP_GIT)
  include(FetchContent)
  FetchContent_Declare(nocvp GIT_REPOSITORY "${NOCVP_GIT}" GIT_TAG "${NOCVP_GIT_TAG}")
  FetchContent_MakeAvailable(nocvp)
elseif(NOT TARGET nocvp::nocvp)
  find_package(nocvp REQUIRED)
endif()

add_executable(accelerated main.cpp)
target_link_libraries(accelerated PRIVATE nocvp::nocvp)

# All tasks but one are those of nocvp's own pipeline.
set(tasks "${NOCVP_INCLUDE_DIR}/sw/tasks")
set(common "${tasks}/common/net.c" "${tasks}/mpeg/init.c" "${tasks}/mpeg/vlc.c"
           "${tasks}/mpeg/iquant.c" "${tasks}/mpeg/out.c"
    SOURCES "${tasks}/common/packets.c" idct_registers.h)
nocvp_add_application(fast_mpeg GRAPH fast_mpeg.yaml TASKS idct_driver.c ${common})
nocvp_add_application(dma_mpeg GRAPH dma_mpeg.yaml TASKS idct_dma_driver.c ${common})
