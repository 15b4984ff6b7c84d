# Firmware is cross-compiled by commands of our own, since a CMake project has one compiler.
find_program(NOCVP_RISCV_GCC riscv64-unknown-elf-gcc)
find_program(NOCVP_RISCV_AR riscv64-unknown-elf-ar)
if(NOT NOCVP_RISCV_GCC)
  message(WARNING "No firmware is built: install gcc-riscv64-unknown-elf and "
                  "picolibc-riscv64-unknown-elf")
  return()
endif()

set(NOCVP_RUNTIME_SOURCE "${CMAKE_CURRENT_SOURCE_DIR}/runtime" CACHE INTERNAL "")
set(NOCVP_RUNTIME_LIBRARY "${CMAKE_CURRENT_BINARY_DIR}/libnoc.a" CACHE INTERNAL "")
set(flags -march=rv32imac -misa-spec=2.2 -mabi=ilp32 --specs=picolibc.specs -std=gnu11 -O2 -g
          -ffunction-sections -fdata-sections -Wall -Wextra "-I${NOCVP_RUNTIME_SOURCE}"
          "-I${PROJECT_SOURCE_DIR}")
set(NOCVP_FIRMWARE_FLAGS ${flags} CACHE INTERNAL "")

file(GLOB runtime_sources CONFIGURE_DEPENDS runtime/*.c runtime/*.S)
file(GLOB runtime_headers CONFIGURE_DEPENDS runtime/*.h)
foreach(source IN LISTS runtime_sources)
  cmake_path(GET source STEM name)
  add_custom_command(OUTPUT ${name}.o
    COMMAND ${NOCVP_RISCV_GCC} ${flags} -c "${source}" -o ${name}.o
    DEPENDS "${source}" ${runtime_headers} "${PROJECT_SOURCE_DIR}/hw/ni/ni_registers.h" VERBATIM)
  list(APPEND runtime_objects ${name}.o)
endforeach()
add_custom_command(OUTPUT "${NOCVP_RUNTIME_LIBRARY}"
  COMMAND ${CMAKE_COMMAND} -E rm -f "${NOCVP_RUNTIME_LIBRARY}"
  COMMAND ${NOCVP_RISCV_AR} rcs "${NOCVP_RUNTIME_LIBRARY}" ${runtime_objects}
  DEPENDS ${runtime_objects} VERBATIM)
add_custom_target(nocvp_runtime DEPENDS "${NOCVP_RUNTIME_LIBRARY}")

# Builds NAME.elf in the current build folder from C or assembly files and the runtime.
function(nocvp_add_firmware name)
  add_custom_command(OUTPUT ${name}.elf
    COMMAND ${NOCVP_RISCV_GCC} ${NOCVP_FIRMWARE_FLAGS} -nostartfiles
            -T "${NOCVP_RUNTIME_SOURCE}/link.ld" ${ARGN} "${NOCVP_RUNTIME_LIBRARY}"
            -o "${CMAKE_CURRENT_BINARY_DIR}/${name}.elf"
    WORKING_DIRECTORY "${CMAKE_CURRENT_SOURCE_DIR}"
    DEPENDS ${ARGN} nocvp_runtime "${NOCVP_RUNTIME_LIBRARY}" "${NOCVP_RUNTIME_SOURCE}/link.ld"
    VERBATIM)
  add_custom_target(firmware_${name} ALL DEPENDS ${name}.elf)
endfunction()

# One ELF for each C file in a folder.
function(nocvp_add_firmware_folder folder)
  file(GLOB programs CONFIGURE_DEPENDS "${CMAKE_CURRENT_SOURCE_DIR}/${folder}/*.c")
  foreach(program IN LISTS programs)
    cmake_path(GET program STEM name)
    nocvp_add_firmware(${name} "${program}")
  endforeach()
endfunction()

nocvp_add_firmware_folder(apps)
