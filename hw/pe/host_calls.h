#pragma once

#include <cstdint>
#include <optional>

#include "hw/pe/core_memory.h"
#include "hw/pe/host_io.h"

namespace nocvp {

class CorePort;

// Semihosting and the `tohost` protocol: the console, the time and exit. No host file is reachable.
class HostCalls {
 public:
  HostCalls(CoreMemory& memory, HostIo& io, std::uint64_t clock_hz)
      : memory_(memory), io_(io), clock_hz_(clock_hz) {}

  // Lets the calls reach the memories beyond the RAM too, in no time. The port may be null.
  void reach_through(CorePort* port) { port_ = port; }

  std::uint32_t semihost(std::uint32_t operation, std::uint32_t argument, std::uint64_t cycle);
  void serve_tohost(std::uint32_t tohost, std::optional<std::uint32_t> fromhost);
  // Serves a value that was stored in `tohost`, and returns whether `fromhost` must answer.
  bool serve_request(std::uint32_t request);

 private:
  [[nodiscard]] std::optional<char> byte_at(std::uint32_t address) const;
  bool set_byte(std::uint32_t address, unsigned char value);
  // Words outside all memories read as zero, and writes to them are lost.
  [[nodiscard]] std::uint32_t word(std::uint32_t block, unsigned index) const;
  void set_word(std::uint32_t block, unsigned index, std::uint32_t value);
  [[nodiscard]] bool text_equals(std::uint32_t address, const char* text) const;

  // Returns how many bytes it could not print.
  std::uint32_t print(std::uint32_t address, std::uint32_t bytes);
  void print_string(std::uint32_t address);
  std::uint32_t open(std::uint32_t block);
  std::uint32_t read(std::uint32_t block);

  CoreMemory& memory_;
  CorePort* port_ = nullptr;
  HostIo& io_;
  std::uint64_t clock_hz_;
  std::uint32_t features_position_ = 0;
};

}  // namespace nocvp
