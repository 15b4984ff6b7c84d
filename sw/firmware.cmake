# The functions that build firmware, for this project and for the installed package. Firmware is
# cross-compiled by commands of our own, since a CMake project has one compiler. They need:
#   NOCVP_INCLUDE_DIR    the folder that holds hw/ and sw/
#   NOCVP_FIRMWARE_DIR   the folder of the built runtime, kernel and programs
include("${CMAKE_CURRENT_LIST_DIR}/instruction_sets.cmake")
include("${CMAKE_CURRENT_LIST_DIR}/hemps.cmake")

# Builds the runtime (noc) or the tasks' library (task) in a folder.
function(nocvp_add_firmware_library isa library folder)
  nocvp_choose_isa(${isa})
  if(library STREQUAL noc)
    set(patterns runtime/*.c runtime/${port}/*.c runtime/${port}/*.S)
  else()
    set(patterns kernel/user/*.c kernel/${port}/task_start.S hemps/*.c)
  endif()
  list(APPEND patterns words/*.c)
  if(port STREQUAL mips)
    list(APPEND patterns libc/*.c)
  endif()
  list(TRANSFORM patterns PREPEND "${sw}/")
  file(GLOB sources CONFIGURE_DEPENDS ${patterns})
  file(GLOB_RECURSE watched CONFIGURE_DEPENDS "${sw}/*.h" "${sw}/*.ld"
       "${NOCVP_INCLUDE_DIR}/hw/*_registers.h")
  list(FILTER watched EXCLUDE REGEX "/sw/(apps|tasks)/")
  file(MAKE_DIRECTORY "${folder}/${library}.objects")
  set(objects "")
  foreach(source IN LISTS sources)
    cmake_path(GET source STEM stem)
    set(object "${folder}/${library}.objects/${stem}.o")
    # Without these flags the compiler would turn the loop in memcpy into a call of memcpy.
    if(source MATCHES "/(libc|words)/[^/]*$")
      set(no_builtins -fno-builtin -fno-tree-loop-distribute-patterns)
    else()
      set(no_builtins "")
    endif()
    # The assembler describes a function by its length before the linker relaxes it. GDB would then
    # take the next function's code for a part of it.
    set(no_debugging "")
    if(source MATCHES "/riscv/[^/]*\\.S$")
      set(no_debugging -g0)
    endif()
    # A collective must stay on the stack while it waits, so that a deadlock's report can name it.
    set(no_tail_calls "")
    if(stem MATCHES "^(collective|reduction)")
      set(no_tail_calls -fno-optimize-sibling-calls)
    endif()
    add_custom_command(OUTPUT "${object}"
      COMMAND ${compiler} ${compile_flags} ${no_builtins} ${no_debugging} ${no_tail_calls}
              -c "${source}" -o "${object}"
      DEPENDS "${source}" ${watched} VERBATIM)
    list(APPEND objects "${object}")
  endforeach()
  string(REGEX REPLACE "gcc$" "ar" archiver "${compiler}")
  set(archive "${folder}/lib${library}.a")
  add_custom_command(OUTPUT "${archive}"
    COMMAND ${CMAKE_COMMAND} -E rm -f "${archive}"
    COMMAND ${archiver} rcs "${archive}" ${objects}
    DEPENDS ${objects} VERBATIM)
  add_custom_target(nocvp_lib${library}_${isa} DEPENDS "${archive}")
endfunction()

# Adds a command for each C, C++ or assembly file of a list, and puts its object in its place there.
function(nocvp_compile_apart list elf)
  set(inputs "")
  foreach(input IN LISTS ${list})
    if(input MATCHES "\\.([csS]|cc|cpp|cxx)$")
      list(LENGTH inputs place)
      set(object "${elf}.objects/${place}.o")
      file(MAKE_DIRECTORY "${elf}.objects")
      add_custom_command(OUTPUT "${object}"
        COMMAND ${compiler} ${compile_flags} ${given_FLAGS} -c "${input}" -o "${object}"
        WORKING_DIRECTORY "${CMAKE_CURRENT_SOURCE_DIR}" DEPENDS ${ARGN} VERBATIM)
      set(input "${object}")
    endif()
    list(APPEND inputs "${input}")
  endforeach()
  set(${list} ${inputs} PARENT_SCOPE)
endfunction()

# Links the files with the runtime's or the tasks' library. Headers among them are only watched.
function(nocvp_link_firmware isa elf library)
  cmake_parse_arguments(PARSE_ARGV 3 given "" "" FLAGS)
  nocvp_choose_isa(${isa})
  set(sources ${given_UNPARSED_ARGUMENTS})
  list(FILTER sources EXCLUDE REGEX "\\.h$")
  set(library_folder "${NOCVP_FIRMWARE_DIR}${subfolder}")
  set(library_march ${variant})
  # Our libraries use M, A and C, so a program that does without one of them gets its own.
  if(NOT base STREQUAL variant)
    set(library_folder "${CMAKE_BINARY_DIR}/nocvp-libraries/${base}")
    nocvp_library_march(library_march ${base} ${abi})
    if(NOT TARGET nocvp_lib${library}_${base})
      nocvp_add_firmware_library(${base} ${library} "${library_folder}")
    endif()
  endif()
  set(archive "${library_folder}/lib${library}.a")
  set(needed ${given_UNPARSED_ARGUMENTS} "${archive}")
  if(TARGET nocvp_lib${library}_${base})
    list(APPEND needed nocvp_lib${library}_${base})
  endif()
  # The compiler picks picolibc and libgcc by -march, which must then differ for the link.
  if(NOT march STREQUAL library_march)
    nocvp_compile_apart(sources "${elf}" ${given_UNPARSED_ARGUMENTS})
    list(APPEND needed ${sources})
    list(TRANSFORM compile_flags REPLACE "^-march=.*" -march=${library_march})
  endif()
  cmake_path(GET elf PARENT_PATH folder)
  file(MAKE_DIRECTORY "${folder}")
  add_custom_command(OUTPUT "${elf}"
    COMMAND ${compiler} ${compile_flags} ${given_FLAGS} ${link_flags} ${sources} "${archive}" -o "${elf}"
    WORKING_DIRECTORY "${CMAKE_CURRENT_SOURCE_DIR}" DEPENDS ${needed} VERBATIM)
endfunction()

# Gives an empty list of ISAS its default, and refuses two that would write the same files.
function(nocvp_check_isas list name)
  if(NOT ${list})
    set(${list} rv32imac PARENT_SCOPE)
  endif()
  foreach(isa IN LISTS ${list})
    nocvp_choose_isa(${isa})
    if(DEFINED nocvp_isa_of_${variant})
      message(FATAL_ERROR "${nocvp_isa_of_${variant}} and ${isa} would both build ${name} as its "
                          "${variant} variant; build one of them under another name")
    endif()
    set(nocvp_isa_of_${variant} ${isa})
  endforeach()
endfunction()

# nocvp_add_firmware(NAME a.c b.S [FLAGS -DX] [ISAS rv32imac rv64gc mips1] [RAM_BASE 0x20000000])
# Builds NAME.elf in the current build folder, or in the subfolder of another variant than rv32imac,
# such as rv64imafdc or mips1. RAM_BASE links it for a tile with that ram_base.
function(nocvp_add_firmware name)
  cmake_parse_arguments(PARSE_ARGV 1 given "" RAM_BASE "FLAGS;ISAS")
  if(DEFINED given_RAM_BASE)
    list(APPEND given_FLAGS "-Wl,--defsym=__ram_base=${given_RAM_BASE}")
  endif()
  nocvp_check_isas(given_ISAS ${name})
  set(programs "")
  foreach(isa IN LISTS given_ISAS)
    nocvp_choose_isa(${isa})
    set(elf "${CMAKE_CURRENT_BINARY_DIR}${subfolder}/${name}.elf")
    nocvp_link_firmware(${isa} "${elf}" noc ${given_UNPARSED_ARGUMENTS} FLAGS ${given_FLAGS})
    list(APPEND programs "${elf}")
  endforeach()
  add_custom_target(firmware_${name} ALL DEPENDS ${programs})
endfunction()

# nocvp_add_application(NAME GRAPH graph.yaml TASKS a.c b.c [SOURCES shared.c] [FLAGS ...] [ISAS ...])
# Makes the folder NAME in the current build folder, with NAME.yaml and an ELF for each file of TASKS.
# Each task is linked with SOURCES, and keeps its relocations so that it can move to any page.
function(nocvp_add_application name)
  cmake_parse_arguments(PARSE_ARGV 1 given "" GRAPH "TASKS;SOURCES;FLAGS;ISAS")
  if(NOT given_GRAPH OR NOT given_TASKS OR given_UNPARSED_ARGUMENTS)
    message(FATAL_ERROR "Write nocvp_add_application(NAME GRAPH graph.yaml TASKS a.c b.c [SOURCES ...])")
  endif()
  nocvp_check_isas(given_ISAS ${name})
  configure_file("${given_GRAPH}" "${CMAKE_CURRENT_BINARY_DIR}/${name}/${name}.yaml" COPYONLY)
  set(programs "")
  foreach(isa IN LISTS given_ISAS)
    nocvp_choose_isa(${isa})
    foreach(task IN LISTS given_TASKS)
      cmake_path(GET task STEM LAST_ONLY stem)
      set(elf "${CMAKE_CURRENT_BINARY_DIR}/${name}${subfolder}/${stem}.elf")
      if(elf IN_LIST programs)
        message(FATAL_ERROR "Two tasks of ${name} are in files named ${stem}; rename one")
      endif()
      nocvp_link_firmware(${isa} "${elf}" task "${task}" ${given_SOURCES}
                          FLAGS -Wl,--emit-relocs ${given_FLAGS})
      list(APPEND programs "${elf}")
    endforeach()
  endforeach()
  # nocvp picks the variant by the ELFs that it finds, so those of earlier ISAS must go.
  foreach(task IN LISTS given_TASKS)
    cmake_path(GET task STEM LAST_ONLY stem)
    foreach(other "" /rv32imafc /rv32imafdc /rv64imac /rv64imafc /rv64imafdc /mips1)
      set(elf "${CMAKE_CURRENT_BINARY_DIR}/${name}${other}/${stem}.elf")
      if(NOT elf IN_LIST programs)
        file(REMOVE "${elf}")
      endif()
    endforeach()
  endforeach()
  add_custom_target(firmware_${name} ALL DEPENDS ${programs})
  foreach(isa IN LISTS given_ISAS)
    nocvp_choose_isa(${isa})
    if(TARGET nocvp_kernel_${variant})
      add_dependencies(firmware_${name} nocvp_kernel_${variant})
    endif()
  endforeach()
endfunction()
