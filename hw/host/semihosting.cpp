#include "hw/host/semihosting.h"

#include <fmt/format.h>

#include <algorithm>
#include <cerrno>

namespace nocvp {
namespace {

enum class Semihost : std::uint32_t {
  kOpen = 0x01,
  kClose = 0x02,
  kWriteCharacter = 0x03,
  kWriteString = 0x04,
  kWrite = 0x05,
  kRead = 0x06,
  kReadCharacter = 0x07,
  kIsError = 0x08,
  kIsTerminal = 0x09,
  kSeek = 0x0a,
  kFileLength = 0x0c,
  kTemporaryName = 0x0d,
  kRemove = 0x0e,
  kRename = 0x0f,
  kClock = 0x10,
  kTime = 0x11,
  kSystem = 0x12,
  kErrno = 0x13,
  kCommandLine = 0x15,
  kHeapInfo = 0x16,
  kExit = 0x18,
  kExitExtended = 0x20,
  kElapsed = 0x30,
  kTickFrequency = 0x31,
};

}  // namespace

std::uint32_t Semihosting::call(std::uint32_t operation, std::uint32_t argument,
                                std::uint64_t cycle) {
  argument_ = argument;
  switch (static_cast<Semihost>(operation)) {
    case Semihost::kOpen: return open();
    case Semihost::kClose: return close();
    case Semihost::kWriteCharacter:
      if (const std::optional<char> character = caller_->load(argument)) {
        caller_->print(*character);
        return 0;
      }
      return 1;
    case Semihost::kWriteString: return print_string();
    case Semihost::kWrite: return write();
    case Semihost::kRead: return read();
    case Semihost::kReadCharacter: return read_character();
    case Semihost::kIsError: return field(0) >> (word_bytes_ == 8 ? 63 : 31);
    case Semihost::kIsTerminal: return is_terminal();
    case Semihost::kSeek: return seek();
    case Semihost::kFileLength: return length();
    case Semihost::kTemporaryName: return give_temporary_name();
    case Semihost::kRemove: return remove();
    case Semihost::kRename: return rename();
    case Semihost::kClock: return cycle / clock_hz_ * 100 + cycle % clock_hz_ * 100 / clock_hz_;
    case Semihost::kTime: return cycle / clock_hz_;
    case Semihost::kSystem:
      return refuse("asked for a command of the host (SYS_SYSTEM), which firmware may not run",
                    EPERM);
    case Semihost::kErrno: return error_;
    case Semihost::kCommandLine: return give_command_line();
    case Semihost::kHeapInfo: return give_heap();
    case Semihost::kExit:
      return word_bytes_ == 4 ? exit(argument, 0)
                              : exit(field(0), static_cast<std::int32_t>(field(1)));
    case Semihost::kExitExtended: return exit(field(0), static_cast<std::int32_t>(field(1)));
    case Semihost::kElapsed:
      return store_number(argument, cycle / cycles_per_tick(), 8) ? 0 : fail(EFAULT);
    case Semihost::kTickFrequency:
      return std::min<std::uint64_t>(clock_hz_ / cycles_per_tick(), kFailed);
  }
  return refuse(fmt::format("made the semihosting call {:#x}, which does not exist", operation),
                EINVAL);
}

std::uint64_t Semihosting::field(unsigned index) const {
  std::uint64_t value = 0;
  for (unsigned byte = 0; byte < word_bytes_; ++byte) {
    const char part = caller_->load(argument_ + word_bytes_ * index + byte).value_or(0);
    value |= std::uint64_t{static_cast<unsigned char>(part)} << (8 * byte);
  }
  return value;
}

bool Semihosting::store_number(std::uint32_t address, std::uint64_t value, unsigned bytes) {
  std::string text;
  for (unsigned byte = 0; byte < bytes; ++byte) {
    text += static_cast<char>(value >> (8 * byte));
  }
  return store_text(address, text) == bytes;
}

std::string Semihosting::load_text(std::uint32_t address, std::size_t bytes) const {
  std::string text;
  while (text.size() < bytes) {
    const std::optional<char> byte = caller_->load(address++);
    if (!byte) {
      break;
    }
    text += *byte;
  }
  return text;
}

std::size_t Semihosting::store_text(std::uint32_t address, std::string_view text) {
  std::size_t stored = 0;
  while (stored < text.size() && caller_->store(address++, text[stored])) {
    ++stored;
  }
  return stored;
}

// Linux and the C libraries of firmware agree on the numbers up to ERANGE, and on no others.
std::uint32_t Semihosting::fail(int host_error) {
  const int stand_in = host_error == ENAMETOOLONG ? EINVAL : EIO;
  error_ = host_error <= ERANGE ? host_error : stand_in;
  return kFailed;
}

std::uint32_t Semihosting::refuse(const std::string& warning, int host_error) {
  if (host_ != nullptr) {
    host_->warn(warning);
  }
  return fail(host_error);
}

std::uint32_t Semihosting::exit(std::uint64_t reason, std::int32_t code) {
  constexpr std::uint64_t kApplicationExit = 0x20026;
  caller_->exit(reason == kApplicationExit ? code : 1);
  return 0;
}

std::uint32_t Semihosting::print_string() {
  std::uint32_t address = argument_;
  while (const char letter = caller_->load(address++).value_or(0)) {
    caller_->print(letter);
  }
  return 0;
}

std::uint32_t Semihosting::read_character() {
  if (host_ != nullptr) {
    host_->note_listener();
    if (!host_->waiting().empty() || host_->wait_for_more()) {
      const auto character = static_cast<unsigned char>(host_->waiting().front());
      host_->take(1);
      return character;
    }
  }
  ++reads_past_end_;
  return kFailed;
}

std::uint32_t Semihosting::give_command_line() {
  const std::optional<std::string> line =
      host_ == nullptr ? std::string() : host_->command_line(field(1));
  if (!line || field(1) == 0) {
    return fail(E2BIG);
  }
  return store_text(pointer(0), *line + '\0') > line->size() &&
                 store_number(argument_ + word_bytes_, line->size(), word_bytes_)
             ? 0
             : fail(EFAULT);
}

// The heap grows up and the stack grows down, both in the RAM that the program leaves free.
std::uint32_t Semihosting::give_heap() {
  const AddressRange free = host_ == nullptr ? AddressRange{} : host_->free_ram();
  const std::uint64_t start = free.base;
  const std::uint64_t end = start + free.bytes;
  std::uint32_t address = pointer(0);
  for (const std::uint64_t bound : {start, end, end, start}) {
    if (!store_number(address, bound, word_bytes_)) {
      return fail(EFAULT);
    }
    address += word_bytes_;
  }
  return 0;
}

// A 64-bit program would take a frequency of 2^31 Hz or more for a negative one.
std::uint64_t Semihosting::cycles_per_tick() const {
  return word_bytes_ == 4 ? 1 : (clock_hz_ >> 31) + 1;
}

}  // namespace nocvp
