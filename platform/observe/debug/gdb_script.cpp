#include "platform/observe/debug/gdb_script.h"

namespace nocvp {

// The script holds no text of the user's. GDB gets the ELFs' paths through the connection.
void write_gdb_script(const OutputFolder& folder, std::uint16_t port) {
  OutputFile script = folder.create(kGdbScriptName);
  script << R"(# This connects GDB to a run of nocvp. Use it with gdb-multiarch -x FILE.

# The PEs have no operating system, all of them move together, and their ELFs are local files.
set osabi none
set schedule-multiple on
set sysroot
# A call that cannot finish leaves the PE as it was.
set unwindonsignal on

# GDB names no thread with some commands. Reading a register tells nocvp which one is selected.
define nocvp-name-thread
  if $_thread != 0
    maintenance flush register-cache
    set $nocvp_pc = $pc
  end
end
)";
  for (const char* const command : {"monitor", "reverse-stepi", "reverse-nexti", "reverse-step",
                                    "reverse-next", "reverse-finish"}) {
    script << fmt::format("define hook-{}\n  nocvp-name-thread\nend\n", command);
  }
  script << R"(
# GDB asks only the first inferior which registers it has. This makes it ask the others.
define nocvp-describe-inferior
  if $_inferior > 1 && $_thread == 1
    unset tdesc filename
  end
end
define target hookpost-remote
  thread apply all -q nocvp-describe-inferior
  nocvp-name-thread
end

# GDB leaves one inferior at a time, and the chip goes on or ends as a whole.
define hookpost-detach
  thread apply all -q detach
end
define hookpost-kill
  with confirm off -- thread apply all -q kill
end
)";
  script << fmt::format("\ntarget remote 127.0.0.1:{}\n", port);
  script.close();
}

}  // namespace nocvp
