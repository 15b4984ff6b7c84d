#pragma once

#include <cstdio>
#include <filesystem>

#include "platform/config/values.h"
#include "platform/tools/cosim/air_protocol.h"

namespace nocvp {

// The network simulator: a child process that speaks the protocol of docs/cosim.md. It does not
// outlive this. Each call throws a HostError that names it if it has died or broken the protocol.
class NetworkProcess {
 public:
  struct Progress {
    std::uint64_t now = 0;
    std::uint64_t next_frame = 0;  // no chip can get one sooner
    std::vector<AirFrame> frames;
  };

  explicit NetworkProcess(std::filesystem::path program);
  NetworkProcess(const NetworkProcess&) = delete;
  NetworkProcess& operator=(const NetworkProcess&) = delete;
  ~NetworkProcess();

  Progress start(const Json& scenario) { return ask("scenario " + json_text(scenario)); }
  void send(const AirFrame& frame) { unsent_ += line_of("send", frame); }
  // Up to that time, or to the first frame for a chip.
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
