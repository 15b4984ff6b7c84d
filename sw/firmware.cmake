# The functions that build firmware, for this project and for the installed package. Firmware is
# cross-compiled by commands of our own, since a CMake project has one compiler. They need:
#   NOCVP_INCLUDE_DIR    the folder that holds hw/ and sw/
#   NOCVP_FIRMWARE_DIR   the folder of the built runtime, kernel and programs
find_program(NOCVP_RISCV_GCC riscv64-unknown-elf-gcc)
find_program(NOCVP_MIPS_GCC mips-linux-gnu-gcc)

# Sets, for an instruction set: `compiler`, `compile_flags`, `link_flags`, the `subfolder` of its
# built files, and the `port` folder of its sources.
macro(nocvp_choose_isa isa)
  set(sw "${NOCVP_INCLUDE_DIR}/sw")
  if("${isa}" STREQUAL rv32imac)
    set(compiler "${NOCVP_RISCV_GCC}")
    set(compile_flags -march=rv32imac -misa-spec=2.2 -mabi=ilp32 --specs=picolibc.specs)
    set(link_flags -nostartfiles -T "${sw}/runtime/link.ld")
    set(subfolder "")
    set(port riscv)
  elseif("${isa}" STREQUAL mips1)
    set(compiler "${NOCVP_MIPS_GCC}")
    set(compile_flags -march=mips1 -mfp32 -msoft-float -mno-abicalls -fno-pic -G0 -ffreestanding
                      -fbuiltin "-I${sw}/libc/include" "--sysroot=${sw}/libc")
    set(link_flags -nostdlib -static -no-pie -Wl,--gc-sections,--build-id=none
                   -T "${sw}/runtime/mips/link.ld")
    set(subfolder /mips1)
    set(port mips)
  else()
    message(FATAL_ERROR "'${isa}' is no instruction set; use rv32imac or mips1")
  endif()
  if(NOT compiler)
    message(FATAL_ERROR "Firmware for ${isa} needs its compiler; install gcc-riscv64-unknown-elf "
                        "and picolibc-riscv64-unknown-elf, or gcc-mips-linux-gnu")
  endif()
  list(APPEND compile_flags -std=gnu11 -O2 -g -ffunction-sections -fdata-sections -Wall -Wextra
       "-I${sw}/runtime" "-I${sw}/kernel/user" "-I${NOCVP_INCLUDE_DIR}")
endmacro()

# Links the files with the runtime's or the tasks' library. Headers among them are only watched.
function(nocvp_link_firmware isa elf library)
  cmake_parse_arguments(PARSE_ARGV 3 given "" "" FLAGS)
  nocvp_choose_isa(${isa})
  set(sources ${given_UNPARSED_ARGUMENTS})
  list(FILTER sources EXCLUDE REGEX "\\.h$")
  set(archive "${NOCVP_FIRMWARE_DIR}${subfolder}/lib${library}.a")
  if(TARGET nocvp_lib${library}_${isa})
    set(archive_target nocvp_lib${library}_${isa})
  endif()
  cmake_path(GET elf PARENT_PATH folder)
  file(MAKE_DIRECTORY "${folder}")
  add_custom_command(OUTPUT "${elf}"
    COMMAND ${compiler} ${compile_flags} ${given_FLAGS} ${link_flags} ${sources} "${archive}" -o "${elf}"
    WORKING_DIRECTORY "${CMAKE_CURRENT_SOURCE_DIR}"
    DEPENDS ${given_UNPARSED_ARGUMENTS} ${archive_target} "${archive}" VERBATIM)
endfunction()

# nocvp_add_firmware(NAME a.c b.S [FLAGS -DX] [ISAS rv32imac mips1] [RAM_BASE 0x20000000])
# Builds NAME.elf in the current build folder, and for Plasma mips1/NAME.elf. RAM_BASE links it for a
# tile with that ram_base.
function(nocvp_add_firmware name)
  cmake_parse_arguments(PARSE_ARGV 1 given "" RAM_BASE "FLAGS;ISAS")
  if(DEFINED given_RAM_BASE)
    list(APPEND given_FLAGS "-Wl,--defsym=__ram_base=${given_RAM_BASE}")
  endif()
  if(NOT given_ISAS)
    set(given_ISAS rv32imac)
  endif()
  foreach(isa IN LISTS given_ISAS)
    nocvp_choose_isa(${isa})
    set(elf "${CMAKE_CURRENT_BINARY_DIR}${subfolder}/${name}.elf")
    nocvp_link_firmware(${isa} "${elf}" noc ${given_UNPARSED_ARGUMENTS} FLAGS ${given_FLAGS})
    list(APPEND programs "${elf}")
  endforeach()
  add_custom_target(firmware_${name} ALL DEPENDS ${programs})
endfunction()

# nocvp_add_application(NAME GRAPH graph.yaml TASKS a.c b.c [SOURCES shared.c] [ISAS ...])
# Makes the folder NAME in the current build folder, with NAME.yaml and an ELF for each file of TASKS.
# Each task is linked with SOURCES, and keeps its relocations so that it can move to any page.
function(nocvp_add_application name)
  cmake_parse_arguments(PARSE_ARGV 1 given "" GRAPH "TASKS;SOURCES;ISAS")
  if(NOT given_GRAPH OR NOT given_TASKS OR given_UNPARSED_ARGUMENTS)
    message(FATAL_ERROR "Write nocvp_add_application(NAME GRAPH graph.yaml TASKS a.c b.c [SOURCES ...])")
  endif()
  if(NOT given_ISAS)
    set(given_ISAS rv32imac)
  endif()
  configure_file("${given_GRAPH}" "${CMAKE_CURRENT_BINARY_DIR}/${name}/${name}.yaml" COPYONLY)
  foreach(isa IN LISTS given_ISAS)
    nocvp_choose_isa(${isa})
    foreach(task IN LISTS given_TASKS)
      cmake_path(GET task STEM LAST_ONLY stem)
      set(elf "${CMAKE_CURRENT_BINARY_DIR}/${name}${subfolder}/${stem}.elf")
      if(elf IN_LIST programs)
        message(FATAL_ERROR "Two tasks of ${name} are in files named ${stem}; rename one")
      endif()
      nocvp_link_firmware(${isa} "${elf}" task "${task}" ${given_SOURCES} FLAGS -Wl,--emit-relocs)
      list(APPEND programs "${elf}")
    endforeach()
  endforeach()
  add_custom_target(firmware_${name} ALL DEPENDS ${programs})
  if(TARGET nocvp_kernel)
    add_dependencies(firmware_${name} nocvp_kernel)
  endif()
endfunction()
