# Gives a target every .cpp file below the named folders, so that a new file needs no line here.
# The files of each named folder compile as one unit: SystemC's headers are read once, and a module
# can inline its logic.
function(nocvp_sources target)
  foreach(folder IN LISTS ARGN)
    file(GLOB_RECURSE sources CONFIGURE_DEPENDS "${CMAKE_CURRENT_SOURCE_DIR}/${folder}/*.cpp")
    string(MAKE_C_IDENTIFIER "${folder}" group)
    # clang-tidy's analyser looks into the files that a unit includes only if it has this name.
    set_source_files_properties(${sources} PROPERTIES UNITY_GROUP "UnifiedSource_${group}")
    target_sources(${target} PRIVATE ${sources})
  endforeach()
  set_target_properties(${target} PROPERTIES UNITY_BUILD ON UNITY_BUILD_MODE GROUP)
  target_compile_options(${target} PRIVATE -Wall -Wextra -Wpedantic -Wshadow -Wnon-virtual-dtor
                         -Woverloaded-virtual $<$<BOOL:${NOCVP_WERROR}>:-Werror>)
endfunction()

# Routers, patterns and the like register themselves, and nothing refers to their files. So users of
# the library link all of it.
function(nocvp_library name)
  add_library(nocvp_${name}_objects STATIC)
  nocvp_sources(nocvp_${name}_objects ${ARGN})
  target_include_directories(nocvp_${name}_objects PUBLIC "${PROJECT_SOURCE_DIR}")
  add_library(nocvp_${name} INTERFACE)
  target_link_libraries(nocvp_${name} INTERFACE "$<LINK_LIBRARY:WHOLE_ARCHIVE,nocvp_${name}_objects>")
  add_library(nocvp::${name} ALIAS nocvp_${name})
endfunction()
