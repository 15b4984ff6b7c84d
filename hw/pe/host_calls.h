#pragma once

#include <cstdint>
#include <optional>

#include "hw/pe/core_memory.h"
#include "hw/pe/host_io.h"

namespace nocvp {

// Semihosting and the `tohost` protocol: the console, the time and exit. No host file is reachable.
class HostCalls {
 public:
  HostCalls(CoreMemory& memory, HostIo& io, std::uint64_t clock_hz)
      : memory_(memory), io_(io), clock_hz_(clock_hz) {}

  std::uint32_t semihost(std::uint32_t operation, std::uint32_t argument, std::uint64_t cycle);
  void serve_tohost(std::uint32_t tohost, std::optional<std::uint32_t> fromhost);

 private:
  // Words outside the RAM read as zero, and writes to them are lost.
  [[nodiscard]] std::uint32_t word(std::uint32_t block, unsigned index) const;
  void set_word(std::uint32_t block, unsigned index, std::uint32_t value);
  [[nodiscard]] bool text_equals(std::uint32_t address, const char* text) const;

  // Returns how many bytes it could not print.
  std::uint32_t print(std::uint32_t address, std::uint32_t bytes);
  void print_string(std::uint32_t address);
  std::uint32_t open(std::uint32_t block);
  std::uint32_t read(std::uint32_t block);

  CoreMemory& memory_;
  HostIo& io_;
  std::uint64_t clock_hz_;
  std::uint32_t features_position_ = 0;
};

}  // namespace nocvp
