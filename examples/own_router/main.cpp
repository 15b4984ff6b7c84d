// All of nocvp's commands and flags. The router joins them by registering itself.

#include "platform/nocvp.h"

int sc_main(int argc, char* argv[]) { return nocvp::run_command_line(argc, argv); }
