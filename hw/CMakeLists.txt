nocvp_archive(hw kernel+util+noc+state+component+link+ni+levels+router+allocator routing pe+host+ieee754+memory+tlm+bridge+rtl+tasks+vni)
target_link_libraries(nocvp_archive_hw PUBLIC nocvp::systemc fmt::fmt Boost::headers Threads::Threads)
# Turn vectorisation off. A flit is passed in two registers, which GCC would pack into a vector by
# way of the stack, and stall. The loops are too short to gain from vectors.
target_compile_options(nocvp_archive_hw PRIVATE $<$<CXX_COMPILER_ID:GNU>:-fno-tree-vectorize>)
include(../platform/cmake/rtl.cmake)
