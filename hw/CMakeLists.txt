nocvp_library(hw base link ni pe router routing)
target_link_libraries(nocvp_hw_objects PUBLIC nocvp_systemc fmt::fmt Boost::headers)
