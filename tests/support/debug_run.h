#pragma once

#include <cstdint>

#include "tests/support/workspace.h"

namespace nocvp::test {

// Waits until a run has written its port to that log.
std::uint16_t announced_port(const std::filesystem::path& log);

// The odd name shows that no path is taken for a command.
inline std::filesystem::path debugged_folder(const Workspace& workspace) {
  return workspace.path() / "it's $debugged";
}

// Runs nocvp with --gdb on a free port, and meanwhile calls `client` with that port and the process
// id.
Simulation run_for_client(Workspace& workspace, const Words& arguments,
                          const std::function<void(std::uint16_t, int)>& client,
                          const Words& program = {nocvp_program()});

// A client of that port that sends any bytes.
class RawClient {
 public:
  explicit RawClient(std::uint16_t port);
  RawClient(const RawClient&) = delete;
  RawClient& operator=(const RawClient&) = delete;
  ~RawClient();

  void send_bytes(const std::string& bytes) const;
  void send_packet(const std::string& body) const;
  // The body of the next packet. Throws if the connection ends.
  [[nodiscard]] std::string reply() const;
  [[nodiscard]] std::string ask(const std::string& body) const {
    send_packet(body);
    return reply();
  }

 private:
  int socket_;
};

}  // namespace nocvp::test
