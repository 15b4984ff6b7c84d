#include "hw/pe/host_calls.h"

#include <string_view>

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
      if (word(argument, 1) == 0 || !memory_.range().contains(first)) {
        return kCallFailed;
      }
      memory_.store(first, 0, 1);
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

// An odd value in `tohost` carries an exit code. An even one points at a system call, as four
// 64-bit words.
void HostCalls::serve_tohost(std::uint32_t tohost, std::optional<std::uint32_t> fromhost) {
  constexpr std::uint32_t kWriteCall = 64;
  constexpr std::uint32_t kExitCall = 93;
  const std::uint32_t request = word(tohost, 0);
  if (request % 2 == 1) {
    io_.exit(static_cast<std::int32_t>(request) >> 1);
  } else if (request != 0) {
    std::uint32_t result = kCallFailed;
    if (word(request, 0) == kWriteCall) {
      result = word(request, 6) - print(word(request, 4), word(request, 6));
    } else if (word(request, 0) == kExitCall) {
      io_.exit(static_cast<std::int32_t>(word(request, 2)));
    }
    set_word(request, 0, result);
    set_word(tohost, 0, 0);
    set_word(fromhost.value_or(0), 0, 1);
  }
}

std::uint32_t HostCalls::word(std::uint32_t block, unsigned index) const {
  const std::uint32_t address = block + 4 * index;
  return memory_.range().contains(address, 4) ? memory_.load<std::uint32_t>(address) : 0;
}

void HostCalls::set_word(std::uint32_t block, unsigned index, std::uint32_t value) {
  if (memory_.range().contains(block + 4 * index, 4)) {
    memory_.store(block + 4 * index, value, 4);
  }
}

bool HostCalls::text_equals(std::uint32_t address, const char* text) const {
  for (; memory_.range().contains(address) && memory_.load<char>(address) == *text; ++address) {
    if (*text++ == '\0') {
      return true;
    }
  }
  return false;
}

std::uint32_t HostCalls::print(std::uint32_t address, std::uint32_t bytes) {
  for (; bytes != 0 && memory_.range().contains(address); --bytes) {
    io_.print(memory_.load<char>(address++));
  }
  return bytes;
}

void HostCalls::print_string(std::uint32_t address) {
  while (memory_.range().contains(address) && memory_.load<char>(address) != '\0') {
    io_.print(memory_.load<char>(address++));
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
         memory_.range().contains(address);
       --bytes) {
    memory_.store(address++, kFeatures[features_position_++], 1);
  }
  return bytes;
}

}  // namespace nocvp
