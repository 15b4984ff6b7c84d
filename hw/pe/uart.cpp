#include "hw/pe/uart.h"

namespace nocvp {
namespace {

constexpr std::uint32_t kUartData = 0;
constexpr std::uint32_t kUartFifoControl = 2;  // a read gives the interrupt identity
constexpr std::uint32_t kUartLineControl = 3;
constexpr std::uint32_t kUartLineStatus = 5;
constexpr std::uint32_t kUartModemStatus = 6;

}  // namespace

bool Uart::is_divisor(std::uint32_t offset) const {
  return offset < divisor_.size() && (written_[kUartLineControl] & 0x80) != 0;
}

std::optional<std::uint32_t> Uart::read_register(std::uint32_t offset) const {
  if (offset >= written_.size()) {
    return std::nullopt;
  }
  if (is_divisor(offset)) {
    return divisor_[offset];
  }
  switch (offset) {
    case kUartData: return 0;
    case kUartFifoControl: return written_[offset] % 2 == 1 ? 0xc1 : 0x01;  // nothing pending
    case kUartLineStatus: return 0x60;                                      // ready to send
    case kUartModemStatus: return 0xb0;  // carrier, data set ready, clear to send
    default: return written_[offset];
  }
}

bool Uart::write_register(std::uint32_t offset, std::uint32_t value) {
  if (offset >= written_.size()) {
    return false;
  }
  if (is_divisor(offset)) {
    divisor_[offset] = value;
  } else if (offset == kUartData) {
    host->print(static_cast<char>(value));
  } else {
    written_[offset] = value;
  }
  return true;
}

}  // namespace nocvp
