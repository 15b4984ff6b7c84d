set(NOCVP_INCLUDE_DIR "${PROJECT_SOURCE_DIR}" CACHE INTERNAL "")
set(NOCVP_FIRMWARE_DIR "${CMAKE_CURRENT_BINARY_DIR}" CACHE INTERNAL "")
include(firmware.cmake)

# Writes the command nocvp-hemps, which finds our files in these folders.
function(write_hemps_command file functions_dir include_dir firmware_dir)
  configure_file(hemps/nocvp-hemps.in "${file}" @ONLY)
endfunction()
write_hemps_command("${PROJECT_BINARY_DIR}/nocvp-hemps" "${CMAKE_CURRENT_SOURCE_DIR}"
                    "${NOCVP_INCLUDE_DIR}" "$here/sw")
write_hemps_command(installed/nocvp-hemps "$here/../lib/cmake/nocvp" "$here/../include/nocvp"
                    "$here/../lib/nocvp/sw")

if(NOT NOCVP_RISCV_GCC)
  message(WARNING "No firmware is built: install gcc-riscv64-unknown-elf and "
                  "picolibc-riscv64-unknown-elf")
  return()
endif()
set(isas rv32imac rv32imafc rv32imafdc rv64imac rv64imafc rv64imafdc)
if(NOCVP_MIPS_GCC)
  list(APPEND isas mips1)
endif()

file(GLOB_RECURSE headers CONFIGURE_DEPENDS runtime/*.h kernel/*.h libc/*.h
     "${PROJECT_SOURCE_DIR}/hw/*_registers.h")

add_custom_target(nocvp_kernel ALL)
foreach(isa IN LISTS isas)
  nocvp_choose_isa(${isa})
  if(isa STREQUAL mips1)
    set(kernel_flags "")
  else()
    # The release build of picolibc is the one made for speed.
    set(kernel_flags --picolibc-buildtype=release)
  endif()
  foreach(library noc task)
    nocvp_add_firmware_library(${isa} ${library} "${CMAKE_CURRENT_BINARY_DIR}${subfolder}")
  endforeach()
  file(GLOB master CONFIGURE_DEPENDS kernel/master/*.c)
  file(GLOB slave CONFIGURE_DEPENDS kernel/slave/*.c kernel/${port}/arch.c kernel/${port}/switch.S)
  set(kernel_programs "")
  foreach(role master slave)
    set(elf "${CMAKE_CURRENT_BINARY_DIR}/kernel${subfolder}/${role}.elf")
    nocvp_link_firmware(${isa} "${elf}" noc ${${role}} ${headers} FLAGS ${kernel_flags})
    list(APPEND kernel_programs "${elf}")
  endforeach()
  add_custom_target(nocvp_kernel_${isa} DEPENDS ${kernel_programs})
  add_dependencies(nocvp_kernel nocvp_kernel_${isa})
endforeach()

# Another program in apps/ may need all of picolibc, or take long to build, so only those named
# below are built for every instruction set.
file(GLOB apps CONFIGURE_DEPENDS apps/*.c)
foreach(app IN LISTS apps)
  cmake_path(GET app STEM name)
  if(name MATCHES "^(hello|histogram|matmul|pingpong)$")
    nocvp_add_firmware(${name} "${app}" ISAS ${isas})
  else()
    nocvp_add_firmware(${name} "${app}")
  endif()
endforeach()

add_subdirectory(tasks)
