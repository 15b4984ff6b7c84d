# The files that `cmake --install` installs, and the Debian package made of them.
include(CMakePackageConfigHelpers)
set(package_folder lib/cmake/nocvp)

install(TARGETS nocvp nocvp_library nocvp_archive_hw nocvp_archive_platform nocvp_archive_cli
        EXPORT nocvp-targets RUNTIME DESTINATION bin ARCHIVE DESTINATION lib/nocvp)
foreach(part nocvp_mpi nocvp_ns3)
  if(TARGET ${part})
    install(TARGETS ${part} DESTINATION lib/nocvp)
  endif()
endforeach()
if(TARGET nocvp_verilated)
  install(TARGETS nocvp_verilated EXPORT nocvp-targets ARCHIVE DESTINATION lib/nocvp)
endif()
install(DIRECTORY hw/rtl DESTINATION share/nocvp FILES_MATCHING PATTERN *.sv)
install(EXPORT nocvp-targets NAMESPACE nocvp:: DESTINATION ${package_folder})
configure_package_config_file(platform/cmake/nocvp-config.cmake.in package/nocvp-config.cmake
                              INSTALL_DESTINATION ${package_folder})
write_basic_package_version_file(package/nocvp-config-version.cmake COMPATIBILITY AnyNewerVersion)
install(DIRECTORY "${PROJECT_BINARY_DIR}/package/" DESTINATION ${package_folder})
install(FILES platform/cmake/dependencies.cmake sw/firmware.cmake sw/instruction_sets.cmake
        sw/hemps.cmake DESTINATION ${package_folder})
install(PROGRAMS "${PROJECT_BINARY_DIR}/sw/installed/nocvp-hemps" DESTINATION bin)

nocvp_with_included_headers(headers platform/nocvp.h ${NOCVP_RELEASED_HEADERS})
foreach(header IN LISTS headers)
  cmake_path(GET header PARENT_PATH folder)
  install(FILES "${header}" DESTINATION "include/nocvp/${folder}")
endforeach()
install(DIRECTORY "${NOCVP_FORWARDING_DIR}/" DESTINATION include/nocvp)
install(DIRECTORY sw DESTINATION include/nocvp PATTERN CMakeLists.txt EXCLUDE PATTERN *.cmake EXCLUDE
        PATTERN .clang-tidy EXCLUDE PATTERN *.in EXCLUDE)
install(DIRECTORY "${PROJECT_BINARY_DIR}/sw" DESTINATION lib/nocvp FILES_MATCHING PATTERN *.elf
        PATTERN *.a PATTERN *.yaml PATTERN CMakeFiles EXCLUDE PATTERN *.objects EXCLUDE
        PATTERN installed EXCLUDE)
install(DIRECTORY configs examples traces DESTINATION share/nocvp USE_SOURCE_PERMISSIONS
        PATTERN demo EXCLUDE PATTERN build EXCLUDE)
install(DIRECTORY docs DESTINATION share/doc/nocvp)
install(FILES README.md DESTINATION share/doc/nocvp)
install(FILES platform/program/nocvp.bash DESTINATION share/bash-completion/completions RENAME nocvp)

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The nocvp project")
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION electronics)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
# The program runs without these packages, but projects that build on nocvp need them.
set(recommended g++ make cmake pkgconf libsystemc-dev libboost-dev libboost-program-options-dev
    libyaml-cpp-dev nlohmann-json3-dev libfmt-dev libelf-dev libpcap-dev zlib1g-dev libabsl-dev
    libdw-dev gcc-riscv64-unknown-elf picolibc-riscv64-unknown-elf)
list(JOIN recommended ", " CPACK_DEBIAN_PACKAGE_RECOMMENDS)
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "gcc-mips-linux-gnu, gdb-multiarch, gnuplot, graphviz, gtkwave, openmpi-bin")
include(CPack)
