# Compiles the report's scripts, its style and D3 into the program.
find_file(NOCVP_D3 d3.min.js PATHS /usr/share/nodejs/d3/dist /usr/share/javascript/d3
          DOC "d3.min.js of D3 5, for reports")
if(NOT NOCVP_D3)
  message(WARNING "Without D3 (node-d3) there is no `nocvp report`")
endif()

function(nocvp_embed variable name)
  set(text "")
  foreach(file IN LISTS ARGN)
    if(file)
      file(READ "${file}" part)
      string(APPEND text "${part}")
      set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS "${file}")
    endif()
  endforeach()
  set(${variable} "${${variable}}const char* const nocvp::report_assets::${name} = R\"asset(${text})asset\";\n" PARENT_SCOPE)
endfunction()

file(GLOB report_scripts CONFIGURE_DEPENDS "${CMAKE_CURRENT_SOURCE_DIR}/tools/report/web/*.js")
set(report_assets "#include \"platform/tools/report/assets.h\"\n")
nocvp_embed(report_assets kLibrary "${NOCVP_D3}")
nocvp_embed(report_assets kScript ${report_scripts})
nocvp_embed(report_assets kStyle "${CMAKE_CURRENT_SOURCE_DIR}/tools/report/web/page.css")
file(CONFIGURE OUTPUT report_assets.cpp CONTENT "@report_assets@" @ONLY)
set_source_files_properties("${CMAKE_CURRENT_BINARY_DIR}/report_assets.cpp" PROPERTIES
                            COMPILE_OPTIONS -Wno-overlength-strings)
target_sources(nocvp_archive_platform PRIVATE "${CMAKE_CURRENT_BINARY_DIR}/report_assets.cpp")
