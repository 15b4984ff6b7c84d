#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <string_view>

#include "hw/memory/address_range.h"

namespace nocvp {

// What one PE's console has to read. The UART and semihosting take from the same bytes.
class ConsoleInput {
 public:
  virtual ~ConsoleInput() = default;

  // Returns the bytes that the host has and the PE has not taken. They are valid until the next
  // call of wait_for_more(), or the end of the cycle.
  [[nodiscard]] virtual std::string_view waiting() const = 0;
  virtual void take(std::size_t bytes) = 0;
  // Stops the simulation until the host has more bytes. Returns false if none will come.
  virtual bool wait_for_more() = 0;
  // Tells the host that the PE looks for input.
  virtual void note_listener() = 0;
};

// An open file of the host, which has no position of its own. Each function returns the negative
// of the host's errno if it fails.
class HostFile {
 public:
  virtual ~HostFile() = default;

  // These two return the number of bytes that they have moved.
  virtual std::int64_t read(std::uint64_t position, char* data, std::size_t bytes) = 0;
  virtual std::int64_t write(std::uint64_t position, std::string_view data) = 0;
  [[nodiscard]] virtual std::int64_t length() const = 0;
};

struct FileMode {
  bool reads = false;
  bool writes = false;
  bool creates = false;
  bool truncates = false;
  bool appends = false;
};

// What the host offers to one PE.
class HostSystem : public ConsoleInput {
 public:
  struct Opened {
    std::shared_ptr<HostFile> file;
    int error = 0;  // the host's errno, if there is no file
  };

  virtual Opened open(const std::string& name, FileMode mode) = 0;
  // These two return 0, or the host's errno.
  virtual int remove(const std::string& name) = 0;
  virtual int rename(const std::string& from, const std::string& to) = 0;
  // Returns a file's name that differs for each PE and each number.
  [[nodiscard]] virtual std::string temporary_name(unsigned number) const = 0;

  // Returns the program's arguments with spaces between them, or nothing if they and a closing
  // zero need more than `room_bytes`.
  virtual std::optional<std::string> command_line(std::uint64_t room_bytes) = 0;
  // Returns the part of the RAM above the program.
  [[nodiscard]] virtual AddressRange free_ram() const = 0;

  // Tells the user what the PE did. The text follows the PE's name.
  virtual void warn(const std::string& text) = 0;
};

}  // namespace nocvp
