# Gives a target every .cpp file below the named folders, so that a new file needs no line here.
# With NOCVP_UNITY each argument, a folder or several joined by +, compiles as one unit: the compiler
# and the linter read the libraries' headers once, and modules can inline each other.
function(nocvp_sources target)
  foreach(unit IN LISTS ARGN)
    string(REPLACE "+" ";" folders "${unit}")
    list(GET folders 0 group)
    string(MAKE_C_IDENTIFIER "${group}" group)
    list(TRANSFORM folders REPLACE "(.+)" "${CMAKE_CURRENT_SOURCE_DIR}/\\1/*.cpp")
    file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${folders})
    # clang-tidy's analyser looks into the files that a unit includes only if the unit's name
    # contains "UnifiedSource".
    set_source_files_properties(${sources} PROPERTIES UNITY_GROUP "UnifiedSource_${group}")
    target_sources(${target} PRIVATE ${sources})
  endforeach()
  set_target_properties(${target} PROPERTIES UNITY_BUILD ${NOCVP_UNITY} UNITY_BUILD_MODE GROUP)
  target_compile_options(${target} PRIVATE -Wall -Wextra -Wpedantic -Wshadow -Wnon-virtual-dtor
                         -Woverloaded-virtual $<$<BOOL:${NOCVP_WERROR}>:-Werror>)
endfunction()

# Routers, patterns and the like register themselves, and nothing refers to their files. So users of
# such an archive link all of it.
function(nocvp_archive name)
  add_library(nocvp_archive_${name} STATIC)
  nocvp_sources(nocvp_archive_${name} ${ARGN})
  # This macro tells nocvp's own registrations from a user's; see hw/component/registry.h.
  target_compile_definitions(nocvp_archive_${name} PRIVATE NOCVP_BUILT_IN)
  target_compile_features(nocvp_archive_${name} PUBLIC cxx_std_17)
  target_include_directories(nocvp_archive_${name} PUBLIC "$<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}>"
                             "$<BUILD_INTERFACE:${NOCVP_FORWARDING_DIR}>" "$<INSTALL_INTERFACE:include/nocvp>")
  set_target_properties(nocvp_archive_${name} PROPERTIES EXPORT_NAME archive_${name} OUTPUT_NAME nocvp_${name})
  add_library(nocvp::archive_${name} ALIAS nocvp_archive_${name})
endfunction()
