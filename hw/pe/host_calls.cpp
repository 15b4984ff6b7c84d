#include "hw/pe/host_calls.h"

#include <string_view>

#include "hw/memory/core_port.h"

namespace nocvp {
namespace {

// The numbers of Arm's semihosting specification, which RISC-V adopts.
enum class Semihost : std::uint32_t {
  kOpen = 0x01,
  kClose = 0x02,
  kWriteCharacter = 0x03,
  kWriteString = 0x04,
  kWrite = 0x05,
  kRead = 0x06,
  kIsError = 0x08,
  kIsTerminal = 0x09,
  kSeek = 0x0a,
  kFileLength = 0x0c,
  kClock = 0x10,
  kTime = 0x11,
  kErrno = 0x13,
  kCommandLine = 0x15,
  kExit = 0x18,
  kExitExtended = 0x20,
  kElapsed = 0x30,
  kTickFrequency = 0x31,
};

constexpr std::uint32_t kCallFailed = 0xffff'ffff;
constexpr std::uint32_t kApplicationExit = 0x20026;
constexpr std::uint32_t kNoSuchFile = 2;
constexpr std::uint32_t kLastConsoleHandle = 2;
constexpr std::uint32_t kFeaturesHandle = 3;
// The file ":semihosting-features" holds a magic number, and then the bits for an exit with a code
// and for a separate standard error.
constexpr std::string_view kFeatures = "SHFB\x03";

}  // namespace

std::uint32_t HostCalls::semihost(std::uint32_t operation, std::uint32_t argument,
                                  std::uint64_t cycle) {
  const std::uint32_t first = word(argument, 0);
  switch (static_cast<Semihost>(operation)) {
    case Semihost::kOpen: return open(argument);
    case Semihost::kClose: return first <= kFeaturesHandle ? 0 : kCallFailed;
    case Semihost::kWriteCharacter: return print(argument, 1);
    case Semihost::kWriteString: print_string(argument); return 0;
    case Semihost::kWrite:
      return first <= kLastConsoleHandle ? print(word(argument, 1), word(argument, 2))
                                         : word(argument, 2);
    case Semihost::kRead: return read(argument);
    case Semihost::kIsError: return first >> 31;
    case Semihost::kIsTerminal: return first <= kLastConsoleHandle ? 1 : 0;
    case Semihost::kSeek:
      features_position_ = first == kFeaturesHandle ? word(argument, 1) : features_position_;
      return first == kFeaturesHandle ? 0 : kCallFailed;
    case Semihost::kFileLength: return first == kFeaturesHandle ? kFeatures.size() : kCallFailed;
    case Semihost::kClock: return cycle / clock_hz_ * 100 + cycle % clock_hz_ * 100 / clock_hz_;
    case Semihost::kTime: return cycle / clock_hz_;
    case Semihost::kErrno: return kNoSuchFile;
    case Semihost::kCommandLine:
      if (word(argument, 1) == 0 || !set_byte(first, 0)) {
        return kCallFailed;
      }
      set_word(argument, 1, 0);
      return 0;
    case Semihost::kExit: io_.exit(argument == kApplicationExit ? 0 : 1); return 0;
    case Semihost::kExitExtended:
      io_.exit(first == kApplicationExit ? static_cast<std::int32_t>(word(argument, 1)) : 1);
      return 0;
    case Semihost::kElapsed:
      set_word(argument, 0, cycle);
      set_word(argument, 1, cycle >> 32);
      return 0;
    case Semihost::kTickFrequency: return clock_hz_ < kCallFailed ? clock_hz_ : kCallFailed;
  }
  return kCallFailed;
}

void HostCalls::serve_tohost(std::uint32_t tohost, std::optional<std::uint32_t> fromhost) {
  if (serve_request(word(tohost, 0))) {
    set_word(tohost, 0, 0);
    if (fromhost) {
      set_word(*fromhost, 0, 1);
    }
  }
}

// An odd value carries an exit code. An even one points at a system call, as four 64-bit words.
bool HostCalls::serve_request(std::uint32_t request) {
  constexpr std::uint32_t kWriteCall = 64;
  constexpr std::uint32_t kExitCall = 93;
  if (request % 2 == 1) {
    io_.exit(static_cast<std::int32_t>(request) >> 1);
  }
  if (request % 2 == 1 || request == 0) {
    return false;
  }
  std::uint32_t result = kCallFailed;
  if (word(request, 0) == kWriteCall) {
    result = word(request, 6) - print(word(request, 4), word(request, 6));
  } else if (word(request, 0) == kExitCall) {
    io_.exit(static_cast<std::int32_t>(word(request, 2)));
  }
  set_word(request, 0, result);
  return true;
}

std::optional<char> HostCalls::byte_at(std::uint32_t address) const {
  if (memory_.range().contains(address)) {
    return memory_.load<char>(address);
  }
  unsigned char value = 0;
  return port_ != nullptr && port_->debug_access(CorePort::Use::kLoad, address, &value, 1) == 1
             ? std::optional(static_cast<char>(value))
             : std::nullopt;
}

bool HostCalls::set_byte(std::uint32_t address, unsigned char value) {
  if (memory_.range().contains(address)) {
    memory_.store(address, value, 1);
    return true;
  }
  return port_ != nullptr && port_->debug_access(CorePort::Use::kStore, address, &value, 1) == 1;
}

std::uint32_t HostCalls::word(std::uint32_t block, unsigned index) const {
  std::uint32_t value = 0;
  for (unsigned byte = 0; byte < 4; ++byte) {
    const auto part = static_cast<unsigned char>(byte_at(block + 4 * index + byte).value_or(0));
    value |= std::uint32_t{part} << (8 * byte);
  }
  return value;
}

void HostCalls::set_word(std::uint32_t block, unsigned index, std::uint32_t value) {
  for (unsigned byte = 0; byte < 4; ++byte) {
    set_byte(block + 4 * index + byte, value >> (8 * byte));
  }
}

bool HostCalls::text_equals(std::uint32_t address, const char* text) const {
  for (; byte_at(address) == *text; ++address) {
    if (*text++ == '\0') {
      return true;
    }
  }
  return false;
}

std::uint32_t HostCalls::print(std::uint32_t address, std::uint32_t bytes) {
  for (; bytes != 0 && byte_at(address).has_value(); --bytes) {
    io_.print(byte_at(address++).value_or(0));
  }
  return bytes;
}

void HostCalls::print_string(std::uint32_t address) {
  while (const char letter = byte_at(address++).value_or(0)) {
    io_.print(letter);
  }
}

std::uint32_t HostCalls::open(std::uint32_t block) {
  if (text_equals(word(block, 0), ":tt")) {
    return kLastConsoleHandle;
  }
  if (text_equals(word(block, 0), ":semihosting-features")) {
    features_position_ = 0;
    return kFeaturesHandle;
  }
  return kCallFailed;
}

// Returns how many bytes it did not read. The console has no input.
std::uint32_t HostCalls::read(std::uint32_t block) {
  std::uint32_t address = word(block, 1);
  std::uint32_t bytes = word(block, 2);
  for (; word(block, 0) == kFeaturesHandle && bytes != 0 && features_position_ < kFeatures.size() &&
         set_byte(address++, kFeatures[features_position_]);
       --bytes) {
    ++features_position_;
  }
  return bytes;
}

}  // namespace nocvp
