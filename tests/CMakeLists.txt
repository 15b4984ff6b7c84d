if(NOT NOCVP_RISCV_GCC)
  message(FATAL_ERROR "The tests need riscv64-unknown-elf-gcc; `make test` installs it")
endif()
find_package(GTest REQUIRED)
find_library(RAPIDCHECK_LIBRARY rapidcheck REQUIRED)
find_program(NOCVP_QEMU qemu-system-riscv32 REQUIRED)
include(GoogleTest)

# `make` leaves the tests out.
set_directory_properties(PROPERTIES EXCLUDE_FROM_ALL ON)
add_custom_target(test_programs)

nocvp_add_firmware_folder(firmware)
get_directory_property(firmware_targets BUILDSYSTEM_TARGETS)
list(FILTER firmware_targets INCLUDE REGEX "^firmware_")
list(APPEND firmware_targets firmware_hello firmware_pingpong firmware_matmul)

add_library(test_support STATIC)
nocvp_sources(test_support support)
target_include_directories(test_support PUBLIC "${PROJECT_SOURCE_DIR}")
target_link_libraries(test_support PUBLIC fmt::fmt nlohmann_json::nlohmann_json)
target_compile_definitions(test_support PUBLIC
  NOCVP_SOURCE_DIR="${PROJECT_SOURCE_DIR}" NOCVP_BUILD_DIR="${PROJECT_BINARY_DIR}"
  NOCVP_RISCV_GCC="${NOCVP_RISCV_GCC}" NOCVP_QEMU="${NOCVP_QEMU}")

# Of classes. CTest gives each test a process, since SystemC elaborates only once.
add_executable(unit_tests)
nocvp_sources(unit_tests hw platform)
target_link_libraries(unit_tests PRIVATE nocvp::platform test_support GTest::gmock
                      ${RAPIDCHECK_LIBRARY} ZLIB::ZLIB)

# Of the program, as a user runs it.
add_executable(system_tests)
nocvp_sources(system_tests system reference)
target_link_libraries(system_tests PRIVATE test_support GTest::gmock_main)
add_dependencies(system_tests nocvp ${firmware_targets})

foreach(tests unit_tests system_tests)
  add_dependencies(test_programs ${tests})
  gtest_discover_tests(${tests} DISCOVERY_MODE PRE_TEST NO_PRETTY_VALUES
                       PROPERTIES TIMEOUT 120 ENVIRONMENT "RC_PARAMS=seed=1")
endforeach()

add_executable(benchmarks)
nocvp_sources(benchmarks bench)
target_link_libraries(benchmarks PRIVATE test_support)
add_dependencies(benchmarks nocvp ${firmware_targets})
add_dependencies(test_programs benchmarks)
add_custom_target(bench COMMAND benchmarks USES_TERMINAL)
