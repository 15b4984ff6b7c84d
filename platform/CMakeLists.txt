nocvp_archive(platform
  plan+io+config+input+model/analysis+model/graphs+model/routes+model/tasks+model/topology
  run+host+chip+observe+model/traffic+model/workload
  tools/sweep+tools/cosim+tools/diff+tools/parts+tools/report+tools/trace+tools/verify)
include(cmake/report_assets.cmake)
target_compile_definitions(nocvp_archive_platform PUBLIC NOCVP_VERSION="${PROJECT_VERSION}")
target_link_libraries(nocvp_archive_platform
  PUBLIC "$<LINK_LIBRARY:WHOLE_ARCHIVE,nocvp::archive_hw>" nlohmann_json::nlohmann_json
  PRIVATE PkgConfig::LibDw PkgConfig::LibElf PkgConfig::LibPcap yaml-cpp ZLIB::ZLIB absl::flat_hash_set
          Threads::Threads ${CMAKE_DL_LIBS})
find_path(NOCVP_XXHASH_FOLDER xxhash.h REQUIRED)
target_include_directories(nocvp_archive_platform SYSTEM PRIVATE "${NOCVP_XXHASH_FOLDER}")

nocvp_archive(cli cli)
target_link_libraries(nocvp_archive_cli
  PUBLIC "$<LINK_LIBRARY:WHOLE_ARCHIVE,nocvp::archive_platform>" PRIVATE Boost::program_options)

add_executable(nocvp)
nocvp_sources(nocvp program)
target_link_libraries(nocvp PRIVATE nocvp::archive_cli)
set_target_properties(nocvp PROPERTIES RUNTIME_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}" EXPORT_NAME program)
add_executable(nocvp::program ALIAS nocvp)

# The library that users' programs link, as nocvp::nocvp.
add_library(nocvp_library INTERFACE)
target_link_libraries(nocvp_library INTERFACE nocvp::archive_cli)
target_compile_definitions(nocvp_library INTERFACE
  $<BUILD_INTERFACE:NOCVP_FIRMWARE_DIR="${PROJECT_BINARY_DIR}/sw">
  $<INSTALL_INTERFACE:NOCVP_FIRMWARE_DIR="$<INSTALL_PREFIX>/lib/nocvp/sw">)
set_target_properties(nocvp_library PROPERTIES EXPORT_NAME nocvp)
add_library(nocvp::nocvp ALIAS nocvp_library)

# The MPI support is a module of its own, which the program loads only under mpirun.
set(MPI_CXX_SKIP_MPICXX ON)
find_package(MPI QUIET COMPONENTS CXX)
if(MPI_CXX_FOUND)
  add_library(nocvp_mpi MODULE)
  nocvp_sources(nocvp_mpi tools/mpi)
  target_include_directories(nocvp_mpi PRIVATE "${PROJECT_SOURCE_DIR}")
  target_link_libraries(nocvp_mpi PRIVATE MPI::MPI_CXX)
  set_target_properties(nocvp_mpi PROPERTIES PREFIX "" OUTPUT_NAME nocvp-mpi
                        LIBRARY_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}")
  add_dependencies(nocvp nocvp_mpi)
endif()

# ns-3 is under the GPL, so only the separate program nocvp-ns3 links it. Its libraries are named
# directly, because Debian's ns3-*.pc files are broken.
find_path(NOCVP_NS3_FOLDER ns3/wifi-net-device.h)
if(NOCVP_NS3_FOLDER)
  add_executable(nocvp_ns3)
  nocvp_sources(nocvp_ns3 tools/ns3)
  target_include_directories(nocvp_ns3 PRIVATE "${PROJECT_SOURCE_DIR}")
  target_include_directories(nocvp_ns3 SYSTEM PRIVATE "${NOCVP_NS3_FOLDER}")
  target_link_libraries(nocvp_ns3 PRIVATE nlohmann_json::nlohmann_json ns3-wifi ns3-propagation ns3-mobility
                        ns3-network ns3-core)
  set_target_properties(nocvp_ns3 PROPERTIES OUTPUT_NAME nocvp-ns3 RUNTIME_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}")
  add_dependencies(nocvp nocvp_ns3)
endif()
