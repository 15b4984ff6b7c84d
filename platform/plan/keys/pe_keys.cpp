// The keys of the PEs, and of the kernel and the VNI that run on them.

#include "hw/pe/bus_device.h"
#include "hw/tasks/task_registers.h"
#include "hw/vni/vni_registers.h"
#include "platform/plan/keys/host_values.h"
#include "platform/plan/keys/isa_values.h"
#include "platform/plan/keys/keys.h"

namespace nocvp {

using namespace values;

std::vector<Key> pe_keys(Config& config) {
  PeParameters& pe = config.pe;
  return {
      {"pe.firmware", node_paths(config.firmware), "",
       "ELF file that runs on all nodes, or one for each set of nodes; --firmware replaces it"},
      {"pe.isa", isa(pe.isa), "",
       "Core of the PEs, named by its instruction set; auto takes the one that each ELF was built "
       "for, and for RISC-V at least rv32imac"},
      {"pe.node_isa", node_isas(config.node_isas), "", "Cores of single PEs, in place of pe.isa"},
      {"pe.devices", named_nodes(config.devices, DeviceRegistry::names(), "{idct: 0-3}"), "",
       "Devices that the program has registered, each with the PEs that have it on their bus"},
      {"pe.memory_kib", whole(pe.memory_kib, 1, kMaxRamBytes / 1024), "KiB",
       "RAM of each PE, which takes the host's memory only once it is touched"},
      {"pe.hart_ids", choice(pe.hart_ids, {"zero", "rank"}), "",
       "Whether mhartid is 0 on every RISC-V PE, or counts the PEs in the order of their nodes"},
      {"pe.timing", choice(pe.timing, {"pipeline", "functional"}), "",
       "Whether an instruction takes the cycles of the real core's pipeline, or always one cycle"},
      {"pe.sync", choice(pe.sync, {"exact", "lockstep"}), "",
       "Whether a PE runs ahead of the clock or keeps in step with it; the results are the same"},
      {"pe.arguments", argument_list(config.host.arguments), "",
       "Arguments that a program gets by semihosting, as argv from argv[1] on"},
      {"pe.host_files", folder_or_null(config.host.folder), "",
       "The one folder whose files a program may read and write by semihosting"},
      {"pe.console_input", console_source(config.host.console_input), "",
       "What each PE reads from its console: a file, or - for standard input"},
  };
}

std::vector<Key> latency_keys(CoreLatencies& cycles) {
  const auto key = [](const char* name, unsigned& field, const char* instruction,
                      unsigned least = 1) {
    return Key{fmt::format("latencies.{}_cycles", name),
               whole(field, least, CoreLatencies::kMostCycles), "cycles",
               fmt::format("Time for which a RISC-V PE is busy with {}", instruction)};
  };
  return {
      key("bit_manipulation", cycles.bit_manipulation, "an instruction of Zba, Zbb, Zbs or Zicond"),
      key("long_multiply", cycles.long_multiply, "a 64-bit multiplication"),
      key("long_divide", cycles.long_divide, "a 64-bit division or remainder", 2),
      key("float_move", cycles.float_move,
          "a floating-point move, sign injection, comparison, classification or conversion"),
      key("single_add", cycles.single_add,
          "a single-precision addition, subtraction, minimum or maximum"),
      key("single_multiply", cycles.single_multiply,
          "a single-precision multiplication, fused or not"),
      key("single_divide", cycles.single_divide, "a single-precision division"),
      key("single_square_root", cycles.single_square_root, "a single-precision square root"),
      key("double_add", cycles.double_add,
          "a double-precision addition, subtraction, minimum or maximum"),
      key("double_multiply", cycles.double_multiply,
          "a double-precision multiplication, fused or not"),
      key("double_divide", cycles.double_divide, "a double-precision division"),
      key("double_square_root", cycles.double_square_root, "a double-precision square root"),
  };
}

std::vector<Key> kernel_keys(Config& config) {
  KernelConfig& kernel = config.kernel;
  return {
      {"applications", applications(config.applications), "",
       "Task graphs that the kernel runs, as docs/kernel.md describes"},
      {"kernel.master", whole(kernel.master, 0, kMaxNodes - 1), "node",
       "PE that holds the task repository and maps the tasks; it runs none itself"},
      {"kernel.slaves", nodes(kernel.slaves), "",
       "PEs on which the kernel runs tasks; all means every node but the master that has no "
       "firmware"},
      {"kernel.pages", whole(kernel.pages, 1, KERNEL_MAX_PAGES), "tasks",
       "Tasks that a slave PE can hold at the same time"},
      {"kernel.page_kib", multiple_of(4, kernel.page_kib, kMaxRamBytes / 1024), "KiB",
       "Memory that the kernel gives each task"},
      {"kernel.slice_cycles", whole(kernel.slice_cycles, 1000, kMaxWindowCycles), "cycles",
       "Time for which a task may run while another task on its PE waits for a turn"},
      {"kernel.parameters", parameters(kernel.parameters), "",
       "Values for every application that has a parameter of that name"},
  };
}

std::vector<Key> vni_keys(VniConfig& vni) {
  return {
      {"vni.nodes", nodes_or_null(vni.nodes), "",
       "PEs that have a virtual network interface (VNI)"},
      {"vni.input_nodes", nodes(vni.input_nodes), "",
       "PEs among vni.nodes to which frames come from outside the chip"},
      {"vni.buffer_bytes", whole(vni.buffer_bytes, 1, VNI_MAX_BUFFER_BYTES), "bytes",
       "Size of a VNI's input buffer, and of its output buffer"},
      {"vni.line_mbps", real(vni.line_mbps, 0.001, 1e6), "Mbit/s",
       "Line rate at which frames leave a VNI's output buffer"},
      {"vni.pcap", path_or_null(vni.pcap), "",
       "A pcap or pcapng file whose frames come to the VNIs at their recorded times"},
      {"vni.mpeg", path_or_null(vni.mpeg), "",
       "An MPEG-1 video stream whose first picture the frame generator sends to the VNIs"},
      {"vni.rate", real(vni.rate, 0.001, 1e9), "frames/s",
       "Rate at which the frame generator sends frames to a VNI"},
      {"vni.frames", whole_or_null(vni.frames), "frames",
       "Number of frames that come to a VNI; null means the whole file or picture, and else 100"},
      {"vni.start_cycle", whole(vni.start_cycle, 0, kAnyWhole), "cycle",
       "Cycle in which the first frame comes to a VNI"},
      {"vni.frame_bytes", whole(vni.frame_bytes, 14, 65535), "bytes",
       "Length of the frame generator's frames, unless vni.mpeg is given"},
      {"vni.blocks_per_frame", whole(vni.blocks_per_frame, 1, 1024), "blocks",
       "Blocks of 8x8 pixels in each frame that is made from vni.mpeg"},
  };
}

}  // namespace nocvp
