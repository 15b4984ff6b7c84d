// A program of a user's. The variable OWN chooses what it is:
//   (none)    nocvp with a memory and an interrupt on PE 0, and on node 1 a module that answers it
//   attach    nocvp with the memory alone
//   stop      the same, and it calls sc_stop
//   throw     the same as attach, and on a chip of 70 MHz a thread throws
//   commands  nocvp for each command between the words "then"; "shell COMMAND" starts a process
//   platform  no command line, but a Platform that runs hello into the folder `out`

#define SC_INCLUDE_DYNAMIC_PROCESSES

#include <algorithm>
#include <cstdlib>
#include <deque>
#include <iostream>

#include "platform/nocvp.h"

namespace nocvp {
namespace {

// A one-way ring, whose first port has a name that is no plain word.
const bool kOddPortsRegistered = TopologyRegistry::add("odd_ports", [](const Config& config) {
  auto graph = TopologyRegistry::make("one_way_ring", config);
  graph->port_names.front() = "a \"b\",\n$end \\";
  return graph;
});

// It answers a message with its reverse, and raises the interrupt 1,000 cycles later.
struct Answerer final : sc_core::sc_module {
  Answerer(const sc_core::sc_module_name& name, Platform& platform) : sc_module(name) {
    platform.add_interrupt(NodeId{0}, interrupt);
    sc_core::sc_spawn([this, &platform, &port = platform.port(NodeId{1})] {
      Message message = port.receive();
      std::reverse(message.data.begin(), message.data.end());
      port.send(message);
      sc_core::wait(1000 * platform.period());
      interrupt.write(true);
    });
  }

  sc_core::sc_signal<bool> interrupt{"interrupt"};
};

int run_with_hardware(int argc, char* argv[], const std::string& kind) {
  std::deque<Ram> memories;
  std::deque<Answerer> answerers;
  Hardware hardware;
  hardware.own_nodes.resize(kind.empty() ? 1 : 0, NodeId{1});
  hardware.attach = [&](Platform& platform) {
    platform.map_target(NodeId{0}, {0x60000000, 64}, memories.emplace_back("memory", 64).socket);
    if (kind.empty()) {
      answerers.emplace_back("answerer", platform);
    } else if (kind == "stop") {
      sc_core::sc_spawn([] {
        sc_core::wait(1, sc_core::SC_US);
        sc_core::sc_stop();
      });
    } else if (kind == "throw" && platform.plan().config.clock_mhz == 70) {
      sc_core::sc_spawn([] {
        sc_core::wait(1, sc_core::SC_US);
        throw std::runtime_error("no such block");
      });
    }
  };
  return run_command_line(argc, argv, hardware);
}

int run_commands(int argc, char* argv[]) {
  int status = 0;
  // Each command's first word stands where the program's name would.
  for (char** start = argv; status == 0 && start != argv + argc;) {
    char** const end = std::find(start + 1, argv + argc, std::string_view("then"));
    status = start[1] == std::string_view("shell")
                 ? std::min(std::system(start[2]), 1)
                 : run_command_line(static_cast<int>(end - start), start);
    start = end;
  }
  return status;
}

int run_platform() {
  Platform platform(load_config({"", {"network.size=2x2"}, {"hello"}}));
  RunOptions options;
  options.out = "out";
  options.flits = true;
  options.console = [](const std::string& lines) {
    std::cout << lines << std::flush;
    std::cerr << lines;
  };
  return platform.run(options).outcome.status == RunStatus::kOk ? 0 : 1;
}

}  // namespace
}  // namespace nocvp

int sc_main(int argc, char* argv[]) {
  const char* const own = std::getenv("OWN");
  const std::string kind = own == nullptr ? "" : own;
  if (kind == "platform") {
    return nocvp::run_platform();
  }
  return kind == "commands" ? nocvp::run_commands(argc, argv)
                            : nocvp::run_with_hardware(argc, argv, kind);
}
