#pragma once

#include <cstdio>
#include <filesystem>

#include "platform/config/values.h"
#include "platform/tools/cosim/air_protocol.h"

namespace nocvp {

// The network simulator: a child process that speaks the protocol of docs/cosim.md, and does not
// outlive this object. If the child dies or breaks the protocol, a call throws a HostError that
// names its program.
class NetworkProcess {
 public:
  struct Progress {
    std::uint64_t now = 0;
    std::uint64_t next_frame = 0;  // in ns; no chip can get a frame before this time
    std::vector<AirFrame> frames;
  };

  explicit NetworkProcess(std::filesystem::path program);
  NetworkProcess(const NetworkProcess&) = delete;
  NetworkProcess& operator=(const NetworkProcess&) = delete;
  ~NetworkProcess();

  Progress start(const Json& scenario) { return ask("scenario " + json_text(scenario)); }
  void send(const AirFrame& frame) { unsent_ += line_of("send", frame); }
  // Runs the network up to that time, or until the first frame reaches a chip.
  Progress run(std::uint64_t nanoseconds) { return ask("run " + std::to_string(nanoseconds)); }
  Json finish();

  [[nodiscard]] std::uint64_t messages() const { return messages_; }

 private:
  void say(const std::string& line);
  std::string hear();
  Progress ask(const std::string& line);
  [[noreturn]] void fail(const std::string& what);

  std::filesystem::path program_;
  int process_ = -1;
  std::FILE* input_ = nullptr;
  std::FILE* output_ = nullptr;
  std::string unsent_;
  std::uint64_t messages_ = 0;
};

}  // namespace nocvp
