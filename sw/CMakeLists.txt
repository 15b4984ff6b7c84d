set(NOCVP_INCLUDE_DIR "${PROJECT_SOURCE_DIR}" CACHE INTERNAL "")
set(NOCVP_FIRMWARE_DIR "${CMAKE_CURRENT_BINARY_DIR}" CACHE INTERNAL "")
include(firmware.cmake)
if(NOT NOCVP_RISCV_GCC)
  message(WARNING "No firmware is built: install gcc-riscv64-unknown-elf and "
                  "picolibc-riscv64-unknown-elf")
  return()
endif()
set(isas rv32imac)
if(NOCVP_MIPS_GCC)
  list(APPEND isas mips1)
endif()

file(GLOB_RECURSE headers CONFIGURE_DEPENDS runtime/*.h kernel/*.h libc/*.h
     "${PROJECT_SOURCE_DIR}/hw/*_registers.h")

# Builds libNAME.a from the files that match the patterns.
function(add_firmware_library isa name)
  nocvp_choose_isa(${isa})
  file(GLOB sources CONFIGURE_DEPENDS ${ARGN})
  set(folder "${CMAKE_CURRENT_BINARY_DIR}${subfolder}")
  file(MAKE_DIRECTORY "${folder}/${name}.objects")
  foreach(source IN LISTS sources)
    cmake_path(GET source STEM stem)
    set(object "${folder}/${name}.objects/${stem}.o")
    # Without these flags the compiler would turn the loop in memcpy into a call of memcpy.
    if(source MATCHES "/libc/[^/]*$")
      set(no_builtins -fno-builtin -fno-tree-loop-distribute-patterns)
    else()
      set(no_builtins "")
    endif()
    add_custom_command(OUTPUT "${object}"
      COMMAND ${compiler} ${compile_flags} ${no_builtins} -c "${source}" -o "${object}"
      DEPENDS "${source}" ${headers} runtime/link.ld runtime/mips/link.ld VERBATIM)
    list(APPEND objects "${object}")
  endforeach()
  string(REGEX REPLACE "gcc$" "ar" archiver "${compiler}")
  add_custom_command(OUTPUT "${folder}/lib${name}.a"
    COMMAND ${CMAKE_COMMAND} -E rm -f "${folder}/lib${name}.a"
    COMMAND ${archiver} rcs "${folder}/lib${name}.a" ${objects}
    DEPENDS ${objects} VERBATIM)
  add_custom_target(nocvp_lib${name}_${isa} DEPENDS "${folder}/lib${name}.a")
endfunction()

foreach(isa IN LISTS isas)
  nocvp_choose_isa(${isa})
  if(isa STREQUAL mips1)
    set(libc libc/*.c)
    set(kernel_flags "")
  else()
    set(libc "")
    # The release build of picolibc copies memory by words.
    set(kernel_flags --picolibc-buildtype=release)
  endif()
  add_firmware_library(${isa} noc runtime/*.c runtime/${port}/*.c runtime/${port}/*.S ${libc})
  add_firmware_library(${isa} task kernel/user/*.c kernel/${port}/task_start.S ${libc})
  file(GLOB master CONFIGURE_DEPENDS kernel/master/*.c)
  file(GLOB slave CONFIGURE_DEPENDS kernel/slave/*.c kernel/${port}/arch.c kernel/${port}/switch.S)
  foreach(role master slave)
    set(elf "${CMAKE_CURRENT_BINARY_DIR}/kernel${subfolder}/${role}.elf")
    nocvp_link_firmware(${isa} "${elf}" noc ${${role}} ${headers} FLAGS ${kernel_flags})
    list(APPEND kernel_programs "${elf}")
  endforeach()
endforeach()
add_custom_target(nocvp_kernel ALL DEPENDS ${kernel_programs})

# Another program in apps/ may need all of picolibc, so only the three named below are built for
# Plasma too.
file(GLOB programs CONFIGURE_DEPENDS apps/*.c)
foreach(program IN LISTS programs)
  cmake_path(GET program STEM name)
  if(name MATCHES "^(hello|matmul|pingpong)$")
    nocvp_add_firmware(${name} "${program}" ISAS ${isas})
  else()
    nocvp_add_firmware(${name} "${program}")
  endif()
endforeach()

add_subdirectory(tasks)
