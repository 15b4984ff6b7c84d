#include <arpa/inet.h>
#include <unistd.h>

#include <numeric>
#include <thread>

#include "platform/io/text.h"
#include "platform/observe/debug/gdb_session.h"
#include "platform/plan/load_config.h"
#include "tests/fuzz/fuzz.h"

namespace nocvp::fuzz {
namespace {

// A PE of each kind, stopped in its first cycle. SystemC elaborates only once.
Chip& stopped_chip() {
  static Chip* const chip = [] {
    const std::string folder = NOCVP_FIRMWARE_DIR;
    static const RunPlan plan =
        plan_run(load_config({{},
                              {"network.size=2x1", "pe.node_isa={1: mips1}"},
                              {"0=" + folder + "/hello.elf", "1=" + folder + "/mips1/hello.elf"}}));
    auto* const built = new Chip("chip", plan);
    sc_core::sc_start(sc_core::SC_ZERO_TIME);
    return built;
  }();
  return *chip;
}

// Each line becomes a packet with a sound checksum, but one that begins with ~ goes as it is.
std::string framed(std::string_view input) {
  std::string bytes;
  for (const std::string& line : split_at(input, "\n")) {
    bytes +=
        line.rfind('~', 0) == 0
            ? line.substr(1)
            : fmt::format("${}#{:02x}", line, std::accumulate(line.begin(), line.end(), 0U) % 256);
  }
  return bytes;
}

void play_client(std::uint16_t port, const std::string& bytes) {
  const int client = socket(AF_INET, SOCK_STREAM, 0);
  sockaddr_in address{};
  address.sin_family = AF_INET;
  address.sin_port = htons(port);
  address.sin_addr.s_addr = htonl(INADDR_LOOPBACK);
  if (connect(client, reinterpret_cast<sockaddr*>(&address), sizeof address) != 0) {
    throw std::runtime_error("cannot reach the stub");
  }
  send(client, bytes.data(), bytes.size(), MSG_NOSIGNAL);
  shutdown(client, SHUT_WR);
  for (std::array<char, 1 << 16> reply{}; recv(client, reply.data(), reply.size(), 0) > 0;) {
  }
  close(client);
}

}  // namespace

void read_as_gdb_packets(std::string_view input) {
  Chip& chip = stopped_chip();
  GdbConnection connection(0, nullptr);
  std::thread client(play_client, connection.port(), framed(input));
  GdbSession server(chip, connection, false);
  ActionWatcher& watcher = server.tracker();
  for (unsigned action = 0; action < 8; ++action) {
    watcher.before_action(chip.processor(NodeId{action % 2}));
    watcher.after_action(chip.processor(NodeId{action % 2}));
  }
  server.finish({input.size() % 2 == 0 ? RunStatus::kOk : RunStatus::kDeadlock, Cycle{1}, {"why"}});
  connection.close();
  client.join();
  for (const NodeId node : chip.plan().pe_nodes) {
    chip.processor(node).mute_watcher(watcher);
  }
}

}  // namespace nocvp::fuzz
