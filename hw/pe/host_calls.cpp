#include "hw/pe/host_calls.h"

#include "hw/host/semihosting.h"
#include "hw/memory/core_port.h"

namespace nocvp {

class HostCalls::Caller final : public Semihosting::Caller {
 public:
  explicit Caller(HostCalls& calls) : calls_(calls) {}

  [[nodiscard]] std::optional<char> load(std::uint32_t address) const override {
    return calls_.byte_at(address);
  }
  // A call is never taken back, and may store more than the RAM's log of stores can hold.
  bool store(std::uint32_t address, char value) override {
    calls_.memory_.keep_stores();
    return calls_.set_byte(address, value);
  }
  void print(char character) override { calls_.io_.print(character); }
  void exit(std::int32_t code) override { calls_.io_.exit(code); }

 private:
  HostCalls& calls_;
};

std::uint32_t HostCalls::semihost(std::uint32_t operation, std::uint32_t argument,
                                  std::uint64_t cycle) {
  if (!semihosting_) {
    semihosting_ = std::make_shared<Semihosting>(std::make_unique<Caller>(*this), host_,
                                                 word_bytes_, clock_hz_);
  }
  return semihosting_->call(operation, argument, cycle);
}

bool HostCalls::is_starved_of_input() const { return semihosting_ && semihosting_->is_starved(); }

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
  std::uint32_t result = 0xffff'ffff;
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

std::uint32_t HostCalls::print(std::uint32_t address, std::uint32_t bytes) {
  for (; bytes != 0 && byte_at(address).has_value(); --bytes) {
    io_.print(byte_at(address++).value_or(0));
  }
  return bytes;
}

}  // namespace nocvp
