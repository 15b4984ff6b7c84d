# nocvp_add_hemps_application(FOLDER [NAME name] [FLAGS ...] [ISAS ...])
# Builds an application of HeMPS or Memphis as it is, like nocvp_add_application. As there, each C
# file of the folder is a task, its name is a macro for its id, and it may talk to any other.
# ISAS is rv32imac and mips1 by default. firmware.cmake includes this file.
function(nocvp_add_hemps_application folder)
  cmake_parse_arguments(PARSE_ARGV 1 given "" NAME "FLAGS;ISAS")
  get_filename_component(folder "${folder}" ABSOLUTE)
  if(NOT given_NAME)
    cmake_path(GET folder FILENAME given_NAME)
  endif()
  if(NOT given_ISAS)
    set(given_ISAS rv32imac mips1)
  endif()
  string(REGEX REPLACE "([][*?])" "[\\1]" pattern "${folder}")
  file(GLOB sources CONFIGURE_DEPENDS "${pattern}/*.c")
  file(GLOB headers CONFIGURE_DEPENDS "${pattern}/*.h")
  if(NOT sources OR given_UNPARSED_ARGUMENTS)
    message(FATAL_ERROR "Give one folder with a C file for each task; ${folder} is not that")
  endif()
  if(NOT given_NAME MATCHES "^[A-Za-z0-9_.+-]+$")
    message(FATAL_ERROR "Name the application '${given_NAME}' with letters, digits, _ and -")
  endif()
  set(tasks "")
  foreach(source IN LISTS sources)
    cmake_path(GET source STEM LAST_ONLY task)
    if(NOT task MATCHES "^[A-Za-z_][A-Za-z0-9_]*$")
      message(FATAL_ERROR "${source} names a task, so its name must be an identifier of C")
    endif()
    list(APPEND tasks ${task})
  endforeach()
  list(SORT tasks)

  set(ids "")
  set(graph "tasks:\n")
  foreach(task IN LISTS tasks)
    list(FIND tasks ${task} id)
    set(others ${tasks})
    list(REMOVE_AT others ${id})
    list(TRANSFORM others REPLACE "^(.+)$" "\"\\1\"")
    list(JOIN others ", " others)
    string(APPEND ids "#define ${task} ${id}\n")
    string(APPEND graph "  \"${task}\": {source: ${task}.c, sends_to: [${others}]}\n")
  endforeach()
  set(generated "${CMAKE_CURRENT_BINARY_DIR}/${given_NAME}.generated")
  file(CONFIGURE OUTPUT "${generated}/id_tasks.h" CONTENT "${ids}")
  file(CONFIGURE OUTPUT "${generated}/graph.yaml" CONTENT "${graph}")

  # The flags give C the meaning that it has for HeMPS's compiler, GCC 4.1 for MIPS. Its programs
  # were not written for today's warnings.
  nocvp_add_application(${given_NAME} GRAPH "${generated}/graph.yaml" TASKS ${sources}
    SOURCES ${headers} "${generated}/id_tasks.h" ISAS ${given_ISAS}
    FLAGS -std=c99 -fgnu89-inline -fms-extensions -fcommon -fsigned-char -fwrapv -fno-builtin
          -fno-strict-aliasing -fno-aggressive-loop-optimizations -w -Wl,--wrap=main
          -include "${generated}/id_tasks.h" "-I${NOCVP_INCLUDE_DIR}/sw/hemps/include"
          ${given_FLAGS})
endfunction()
