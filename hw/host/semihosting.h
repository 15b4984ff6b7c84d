#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "hw/host/host_system.h"

namespace nocvp {

// The calls of Arm's semihosting specification, which RISC-V adopts, for one PE.
class Semihosting {
 public:
  // What the calls need of the PE.
  class Caller {
   public:
    virtual ~Caller() = default;
    // These two fail outside all memories.
    [[nodiscard]] virtual std::optional<char> load(std::uint32_t address) const = 0;
    virtual bool store(std::uint32_t address, char value) = 0;
    virtual void print(char character) = 0;
    virtual void exit(std::int32_t code) = 0;
  };

  // With a null `host`, there are no files, no arguments and no input.
  Semihosting(std::unique_ptr<Caller> caller, HostSystem* host, unsigned word_bytes,
              std::uint64_t clock_hz)
      : caller_(std::move(caller)), host_(host), word_bytes_(word_bytes), clock_hz_(clock_hz) {}

  // A 64-bit core extends the result by its sign.
  std::uint32_t call(std::uint32_t operation, std::uint32_t argument, std::uint64_t cycle);

  // SYS_READC has no result for the end of the input, so a C library takes -1 for a character and
  // asks for ever. Returns whether the program has come to that.
  [[nodiscard]] bool is_starved() const { return reads_past_end_ > kMostReadsPastEnd; }

 private:
  struct OpenFile {
    std::shared_ptr<HostFile> file;  // null for a free handle
    FileMode mode;
    std::uint64_t position = 0;
  };

  static constexpr unsigned kMostReadsPastEnd = 16;
  static constexpr std::uint32_t kFailed = 0xffff'ffff;
  // The console's handles are always open, since C libraries use them without asking.
  static constexpr std::uint32_t kLastConsoleHandle = 2;

  // These reach the block of words that the argument points at. A word outside all memories reads
  // as zero.
  [[nodiscard]] std::uint64_t field(unsigned index) const;
  [[nodiscard]] std::uint32_t pointer(unsigned index) const { return field(index); }
  bool store_number(std::uint32_t address, std::uint64_t value, unsigned bytes);
  // These two stop at the first byte outside all memories.
  [[nodiscard]] std::string load_text(std::uint32_t address, std::size_t bytes) const;
  std::size_t store_text(std::uint32_t address, std::string_view text);
  // Sets the number that SYS_ERRNO gives, and returns kFailed.
  std::uint32_t fail(int host_error);
  std::uint32_t refuse(const std::string& warning, int host_error);

  std::uint32_t exit(std::uint64_t reason, std::int32_t code);
  std::uint32_t print_string();
  std::uint32_t read_character();
  std::uint32_t give_command_line();
  std::uint32_t give_heap();
  [[nodiscard]] std::uint64_t cycles_per_tick() const;

  // The functions from here on are in semihosting_files.cpp.
  // Returns the name that a field points at, or fails.
  std::optional<std::string> name_in(unsigned index);
  // Returns the file whose handle is the first field, or fails and returns null.
  OpenFile* given_file();
  std::uint32_t open();
  std::uint32_t close();
  // These return how many bytes they have not moved.
  std::uint32_t read();
  std::uint32_t read_console(std::uint32_t address, std::uint32_t bytes);
  std::uint32_t write();
  std::uint32_t is_terminal();
  std::uint32_t seek();
  std::uint32_t length();
  std::uint32_t remove();
  std::uint32_t rename();
  std::uint32_t give_temporary_name();

  std::unique_ptr<Caller> caller_;
  HostSystem* host_;
  unsigned word_bytes_;
  std::uint64_t clock_hz_;
  std::uint32_t argument_ = 0;  // of the call under way
  std::uint32_t error_ = 0;
  unsigned reads_past_end_ = 0;
  std::vector<OpenFile> files_;  // for the handles after the console's
};

}  // namespace nocvp
