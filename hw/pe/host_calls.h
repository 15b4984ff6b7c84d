#pragma once

#include <cstdint>
#include <memory>
#include <optional>

#include "hw/pe/core_memory.h"
#include "hw/pe/host_io.h"

namespace nocvp {

class CorePort;
class HostSystem;
class Semihosting;

// Lets semihosting and the `tohost` protocol reach the memories of a PE.
class HostCalls {
 public:
  HostCalls(CoreMemory& memory, HostIo& io, std::uint64_t clock_hz)
      : memory_(memory), io_(io), clock_hz_(clock_hz) {}

  // Lets the calls reach the memories beyond the RAM too, in no time. The port may be null.
  void reach_through(CorePort* port) { port_ = port; }
  // Gives semihosting the host's console, files and arguments, and the size of the program's words.
  // The host may be null.
  void connect(HostSystem* host, unsigned word_bytes) {
    host_ = host;
    word_bytes_ = word_bytes;
  }

  std::uint32_t semihost(std::uint32_t operation, std::uint32_t argument, std::uint64_t cycle);
  // Returns whether the program keeps asking for a character after the end of the console's input.
  [[nodiscard]] bool is_starved_of_input() const;
  void serve_tohost(std::uint32_t tohost, std::optional<std::uint32_t> fromhost);
  // Serves a value that was stored in `tohost`, and returns whether `fromhost` must answer.
  bool serve_request(std::uint32_t request);

 private:
  class Caller;

  [[nodiscard]] std::optional<char> byte_at(std::uint32_t address) const;
  bool set_byte(std::uint32_t address, unsigned char value);
  // Words outside all memories read as zero, and writes to them are lost.
  [[nodiscard]] std::uint32_t word(std::uint32_t block, unsigned index) const;
  void set_word(std::uint32_t block, unsigned index, std::uint32_t value);

  // Returns how many bytes it could not print.
  std::uint32_t print(std::uint32_t address, std::uint32_t bytes);

  CoreMemory& memory_;
  CorePort* port_ = nullptr;
  HostIo& io_;
  std::uint64_t clock_hz_;
  HostSystem* host_ = nullptr;
  unsigned word_bytes_ = 4;
  std::shared_ptr<Semihosting> semihosting_;  // null until the first call
};

}  // namespace nocvp
