# Builds the RTL models of the hardware level, if Verilator is installed.
find_package(verilator QUIET HINTS $ENV{VERILATOR_ROOT})
if(NOT verilator_FOUND)
  return()
endif()

# Verilator's output and runtime. A user's own copy of the runtime takes the place of this one.
add_library(nocvp_verilated STATIC)
set(rtl "${CMAKE_CURRENT_SOURCE_DIR}/rtl")
foreach(depth 4 8 16)
  verilate(nocvp_verilated SYSTEMC PREFIX Vhermes${depth} SOURCES "${rtl}/hermes_router.sv"
           INCLUDE_DIRS "${rtl}" VERILATOR_ARGS -Wall -GDepth=${depth} --pins-bv 65)
endforeach()
verilate(nocvp_verilated SYSTEMC PREFIX Vlink SOURCES "${rtl}/protected_link.sv" INCLUDE_DIRS "${rtl}"
         VERILATOR_ARGS -Wall --pins-bv 65)
get_target_property(verilated_folders nocvp_verilated INTERFACE_INCLUDE_DIRECTORIES)
set_target_properties(nocvp_verilated PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0
                      EXPORT_COMPILE_COMMANDS OFF INTERFACE_INCLUDE_DIRECTORIES ""
                      INTERFACE_COMPILE_DEFINITIONS "" INTERFACE_COMPILE_FEATURES "" EXPORT_NAME verilated)
get_target_property(runtime nocvp_verilated SOURCES)
list(FILTER runtime INCLUDE REGEX "/verilated[a-z_]*\\.cpp$")
set_source_files_properties(${runtime} PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
target_link_libraries(nocvp_verilated PUBLIC nocvp::systemc)

nocvp_sources(nocvp_archive_hw verilated)
target_include_directories(nocvp_archive_hw SYSTEM PRIVATE ${verilated_folders})
target_compile_definitions(nocvp_archive_hw PRIVATE VM_SC=1)
target_link_libraries(nocvp_archive_hw PRIVATE nocvp_verilated)
