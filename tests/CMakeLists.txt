if(NOT NOCVP_RISCV_GCC OR NOT NOCVP_MIPS_GCC)
  message(FATAL_ERROR "The tests need riscv64-unknown-elf-gcc and mips-linux-gnu-gcc; `make test` installs them")
endif()
find_package(GTest REQUIRED)
find_library(RAPIDCHECK_LIBRARY rapidcheck REQUIRED)
find_library(MPFR_LIBRARY mpfr REQUIRED)
find_program(NOCVP_QEMU qemu-system-riscv32 REQUIRED)
find_program(NOCVP_QEMU_RV64 qemu-system-riscv64 REQUIRED)
find_program(NOCVP_QEMU_MIPS qemu-mips REQUIRED)
find_program(NOCVP_RISCV_OBJDUMP riscv64-unknown-elf-objdump REQUIRED)
find_program(NOCVP_GDB gdb-multiarch REQUIRED)
find_program(NOCVP_CALLGRIND_ANNOTATE callgrind_annotate REQUIRED)
find_program(NOCVP_DOT dot REQUIRED)
find_program(NOCVP_FFMPEG ffmpeg REQUIRED)
find_program(NOCVP_TSHARK tshark REQUIRED)
find_program(NOCVP_CHROMIUM NAMES chromium chromium-browser google-chrome REQUIRED)
find_program(NOCVP_GNUPLOT gnuplot REQUIRED)
find_program(NOCVP_MPIRUN mpirun REQUIRED)
find_program(NOCVP_YOSYS yosys REQUIRED)
find_program(NOCVP_JSONSCHEMA jsonschema HINTS /usr/bin REQUIRED)
include(GoogleTest)

# A plain `make` does not build the tests; the target test_programs does.
set_directory_properties(PROPERTIES EXCLUDE_FROM_ALL ON)
add_custom_target(test_programs)
# With -Og the tests compile in half the time. Their own speed matters little, since they mostly
# wait for the program.
if(NOT NOCVP_SANITIZE)
  add_compile_options(-Og)
endif()

file(GLOB programs CONFIGURE_DEPENDS firmware/*.c)
foreach(program IN LISTS programs)
  cmake_path(GET program STEM name)
  if(name MATCHES "^(messaging|debugged|overrun|devices|library)$" OR
     name MATCHES "^(arithmetic|long_collectives|own_copy|timed_broadcast)$")
    nocvp_add_firmware(${name} "${program}" ISAS rv32imac mips1)
  elseif(name MATCHES "^(collectives|copies|failures|relay|shared_bytes|plic_console)$")
    nocvp_add_firmware(${name} "${program}" ISAS rv32imac rv64gc_zba_zbb mips1)
  elseif(name STREQUAL memory_mix)
    nocvp_add_firmware(${name} "${program}" ISAS rv32imac rv64gc)
  elseif(name STREQUAL interrupted_floats)
    nocvp_add_firmware(${name} "${program}" ISAS rv32imafc rv64gc)
  else()
    nocvp_add_firmware(${name} "${program}")
  endif()
endforeach()
nocvp_add_firmware(bare_failures firmware/failures.c ISAS rv32imac rv64gc mips1 FLAGS -g0)
nocvp_add_firmware(moved_relay firmware/relay.c ISAS rv32imac mips1 RAM_BASE 0x20000000)
file(GLOB task_programs CONFIGURE_DEPENDS tasks/*.c)
nocvp_add_application(checks GRAPH tasks/checks.yaml TASKS ${task_programs} SOURCES tasks/pattern.h
                      ISAS rv32imac rv64gc mips1)
nocvp_add_application(floats GRAPH float_tasks/floats.yaml TASKS float_tasks/rounder.c
                      ISAS rv32imafc rv32gc_zbb rv64imac rv64gc_zba_zbs)
get_directory_property(firmware_targets BUILDSYSTEM_TARGETS)
list(FILTER firmware_targets INCLUDE REGEX "^firmware_")
list(APPEND firmware_targets firmware_hello firmware_pingpong firmware_matmul firmware_dummy
     firmware_mpeg firmware_beacon firmware_chatter firmware_histogram)

add_library(test_support STATIC)
nocvp_sources(test_support support)
target_include_directories(test_support PUBLIC "${PROJECT_SOURCE_DIR}")
target_link_libraries(test_support PUBLIC fmt::fmt nlohmann_json::nlohmann_json)
target_compile_definitions(test_support PUBLIC
  NOCVP_SOURCE_DIR="${PROJECT_SOURCE_DIR}" NOCVP_BUILD_DIR="${PROJECT_BINARY_DIR}"
  NOCVP_RISCV_GCC="${NOCVP_RISCV_GCC}" NOCVP_QEMU="${NOCVP_QEMU}" NOCVP_DOT="${NOCVP_DOT}"
  NOCVP_FFMPEG="${NOCVP_FFMPEG}" NOCVP_TSHARK="${NOCVP_TSHARK}" NOCVP_CMAKE="${CMAKE_COMMAND}"
  NOCVP_CPACK="${CMAKE_CPACK_COMMAND}" NOCVP_MIPS_GCC="${NOCVP_MIPS_GCC}" NOCVP_GDB="${NOCVP_GDB}"
  NOCVP_QEMU_MIPS="${NOCVP_QEMU_MIPS}" NOCVP_CALLGRIND_ANNOTATE="${NOCVP_CALLGRIND_ANNOTATE}"
  NOCVP_CHROMIUM="${NOCVP_CHROMIUM}" NOCVP_GNUPLOT="${NOCVP_GNUPLOT}" NOCVP_MPIRUN="${NOCVP_MPIRUN}"
  NOCVP_QEMU_RV64="${NOCVP_QEMU_RV64}" NOCVP_RISCV_OBJDUMP="${NOCVP_RISCV_OBJDUMP}"
  NOCVP_YOSYS="${NOCVP_YOSYS}" NOCVP_JSONSCHEMA="${NOCVP_JSONSCHEMA}")

# The tests of single classes. CTest gives each test a process, since SystemC elaborates only once.
add_executable(unit_tests)
nocvp_sources(unit_tests hw+platform)
target_link_libraries(unit_tests PRIVATE nocvp::nocvp test_support GTest::gmock
                      ${RAPIDCHECK_LIBRARY} ${MPFR_LIBRARY})
add_dependencies(unit_tests nocvp firmware_devices firmware_hello firmware_mpeg firmware_chatter
                 firmware_copier firmware_counters)
target_compile_definitions(unit_tests PRIVATE NOCVP_HAS_RTL=$<TARGET_EXISTS:nocvp_verilated>)

# The nocvp program with the example router and the recipes of docs/extending.md. Each block of code
# that is a whole file is cut out of that page, so the tests use what the manual shows.
set(manual_page "${PROJECT_SOURCE_DIR}/docs/extending.md")
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS "${manual_page}")
file(READ "${manual_page}" manual_text)
set(recipes "")
while(manual_text MATCHES "```cpp\n(#include[^`]*)```(.*)")
  string(APPEND recipes "${CMAKE_MATCH_1}")
  set(manual_text "${CMAKE_MATCH_2}")
endwhile()
file(CONFIGURE OUTPUT manual_example.cpp CONTENT "@recipes@" @ONLY)
add_executable(nocvp_with_example "${CMAKE_CURRENT_BINARY_DIR}/manual_example.cpp"
               "${PROJECT_SOURCE_DIR}/examples/own_router/age_router.cpp"
               "${PROJECT_SOURCE_DIR}/platform/program/main.cpp")
target_link_libraries(nocvp_with_example PRIVATE nocvp::nocvp)

# A program such as a user would write, with hardware and a topology of its own.
add_executable(nocvp_with_hardware)
nocvp_sources(nocvp_with_hardware own_program)
target_link_libraries(nocvp_with_hardware PRIVATE nocvp::nocvp)
add_dependencies(test_programs nocvp_with_hardware)

# The examples are compiled here for the compiler's warnings and the linter. Tests build them in
# full against the installed package.
add_library(examples OBJECT)
nocvp_sources(examples ../examples/accelerator ../examples/own_router)
target_link_libraries(examples PRIVATE nocvp::nocvp)
add_dependencies(test_programs examples)

# The tests of the whole program, run as a user runs it.
add_executable(system_tests)
nocvp_sources(system_tests system reference)
target_sources(system_tests PRIVATE release/release_test.cpp)
target_link_libraries(system_tests PRIVATE test_support GTest::gmock_main)
add_dependencies(test_programs nocvp nocvp_with_example ${firmware_targets})

# The tests of random combinations of features. They are a program of their own, so that the
# sanitized build can have them too.
add_executable(combination_tests)
nocvp_sources(combination_tests combinations)
target_link_libraries(combination_tests PRIVATE test_support GTest::gmock_main)
target_compile_definitions(combination_tests PRIVATE NOCVP_HAS_RTL=$<TARGET_EXISTS:nocvp_verilated>)
add_dependencies(combination_tests nocvp_with_example firmware_relay firmware_shared_bytes
                 firmware_plic_console)

foreach(tests unit_tests system_tests combination_tests)
  add_dependencies(test_programs ${tests})
  gtest_discover_tests(${tests} DISCOVERY_MODE PRE_TEST NO_PRETTY_VALUES
                       PROPERTIES TIMEOUT 300 LABELS ${tests} ENVIRONMENT "RC_PARAMS=seed=1")
endforeach()

# Only a fuzzer build links the fuzz target. Other builds compile it for the compiler's warnings and
# the linter.
if(NOCVP_SANITIZE MATCHES "fuzzer")
  add_executable(fuzz)
  target_link_options(fuzz PRIVATE -fsanitize=fuzzer)
  add_dependencies(fuzz nocvp firmware_hello firmware_dummy)
else()
  add_library(fuzz OBJECT)
  add_dependencies(test_programs fuzz)
endif()
nocvp_sources(fuzz fuzz)
target_link_libraries(fuzz PRIVATE nocvp::nocvp)

add_executable(benchmarks)
nocvp_sources(benchmarks bench)
target_link_libraries(benchmarks PRIVATE test_support)

add_dependencies(test_programs benchmarks)
add_custom_target(bench COMMAND benchmarks USES_TERMINAL)
add_dependencies(bench nocvp ${firmware_targets})
