#include "platform/observe/debug/gdb_target.h"

#include <algorithm>

#include "hw/memory/core_port.h"
#include "platform/observe/debug/gdb_connection.h"
#include "platform/observe/debug/hex.h"
#include "platform/observe/history/course.h"

namespace nocvp {
namespace {

// Turns a register's value into the number whose digits are its bytes in the core's order, or back.
std::uint64_t in_target_order(const RegisterMap& map, unsigned bits, std::uint64_t value) {
  const std::uint64_t high = value << (64 - bits);
  return map.is_big_endian ? high >> (64 - bits) : __builtin_bswap64(high);
}

const RegisterMap::Register& numbered_register(const RegisterMap& map, std::uint64_t number) {
  const auto found = std::find_if(map.registers.begin(), map.registers.end(),
                                  [&](const auto& each) { return each.number == number; });
  if (found == map.registers.end()) {
    throw BadPacket();
  }
  return *found;
}

std::string register_digits(const Core& core, const RegisterMap& map, std::uint64_t number) {
  const unsigned bits = numbered_register(map, number).bits;
  return fmt::format("{:0{}x}", in_target_order(map, bits, core.read_wide_register(number)),
                     bits / 4);
}

unsigned general_registers(const RegisterMap& map) {
  return std::count_if(map.registers.begin(), map.registers.end(),
                       [](const auto& each) { return each.is_general; });
}

const char* register_type(const RegisterMap& map, const RegisterMap::Register& each) {
  if (each.is_float || (each.name[0] == 'f' && std::isdigit(each.name[1]) != 0)) {
    return each.bits == 64 ? "ieee_double" : "ieee_single";
  }
  if ((each.name == "pc" || each.name == "mepc") && !map.is_big_endian) {
    return "code_ptr";
  }
  return each.bits == 64 ? "int64" : "int32";
}

}  // namespace

std::string GdbTarget::answer(std::string_view packet) {
  const char command = packet.empty() ? ' ' : packet.front();
  packet.remove_prefix(packet.empty() ? 0 : 1);
  try {
    switch (command) {
      case 'g': return read_registers();
      case 'G': return write_registers(packet);
      case 'p': return read_register(hex_number(packet));
      case 'P': {
        const std::uint64_t number = hex_number(take_field(packet, '='));
        return write_register(number, packet);
      }
      case 'm': return read_memory(packet);
      case 'M':
      case 'X': {
        const std::string_view place = take_field(packet, ':');
        return write_memory(place, command == 'M' ? from_hex(packet) : std::string(packet));
      }
      default: return answer_query(packet);
    }
  } catch (const BadPacket&) {
    return "E01";
  }
}

std::string GdbTarget::answer_query(std::string_view packet) const {
  if (take_prefix(packet, "Rcmd,")) {
    return to_hex(monitor(from_hex(packet)));
  }
  if (packet == "Halted") {
    return processor_.halt() ? "1" : "0";
  }
  if (packet == "Place") {
    std::string place;
    for (const RegisterMap::Register& each : processor_.core().register_map().registers) {
      if (each.name == "pc" || each.name == "sp" || each.name == "r29") {
        place += read_register(each.number);
      }
    }
    return place;
  }
  return packet == "State" ? state() : "";
}

// GDB may extend the sign of a 32-bit core's address. On a 64-bit core that is another address.
AddressRange GdbTarget::range_of(std::string_view place) const {
  const std::uint64_t address = hex_number(take_field(place, ','));
  const auto low = static_cast<std::uint32_t>(address);
  if (address != low && (address >> 31 != ~std::uint64_t{0} >> 31 ||
                         numbered_register(processor_.core().register_map(), 0).bits != 32)) {
    throw BadPacket();
  }
  const std::uint64_t room = (std::uint64_t{1} << 32) - std::max(low, 1U);
  return {low, static_cast<std::uint32_t>(std::min(hex_number(place), room))};
}

std::string GdbTarget::stop_reason(const DebugPoint& point) const {
  if (!point.is_watch()) {
    return point.kind == DebugPoint::kBreak ? "swbreak:;" : "hwbreak:;";
  }
  constexpr std::array kNames{"watch", "rwatch", "awatch"};
  // GDB expects a MIPS address to be sign-extended to 64 bits.
  const bool extends = processor_.core().register_map().is_big_endian && point.address >= bit(31);
  return fmt::format("{}:{}{:x};", kNames[point.kind - DebugPoint::kWriteWatch],
                     extends ? "ffffffff" : "", point.address);
}

std::string GdbTarget::description() const {
  const RegisterMap map = processor_.core().register_map();
  std::map<std::string, std::string> features;
  for (const RegisterMap::Register& each : map.registers) {
    features[each.feature] +=
        fmt::format(R"(<reg name="{}" bitsize="{}" regnum="{}" type="{}"/>)", each.name, each.bits,
                    each.number, register_type(map, each));
  }
  std::string xml =
      fmt::format("<target><architecture>{}</architecture><osabi>none</osabi>", map.architecture);
  for (const auto& [name, registers] : features) {
    xml += fmt::format(R"(<feature name="{}">{}</feature>)", name, registers);
  }
  return xml + "</target>";
}

std::string GdbTarget::state() const {
  const char* const awake_or_not = processor_.core().asleep() ? "asleep" : "running";
  return fmt::format("PE {}, {}", raw(node_), processor_.halt() ? "halted" : awake_or_not);
}

std::string GdbTarget::read_registers() const {
  const RegisterMap map = processor_.core().register_map();
  std::string digits;
  for (unsigned number = 0, count = general_registers(map); number < count; ++number) {
    digits += register_digits(processor_.core(), map, number);
  }
  return digits;
}

std::string GdbTarget::read_register(std::uint64_t number) const {
  return register_digits(processor_.core(), processor_.core().register_map(), number);
}

// Writing the value that a register already has changes nothing, not even a delay slot or a sleep.
std::string GdbTarget::write_register(std::uint64_t number, std::string_view digits) {
  const RegisterMap map = processor_.core().register_map();
  const unsigned bits = numbered_register(map, number).bits;
  if (digits.size() != bits / 4) {
    throw BadPacket();
  }
  if (hex_number(digits) != hex_number(register_digits(processor_.core(), map, number))) {
    processor_.write_register(number, in_target_order(map, bits, hex_number(digits)));
  }
  return "OK";
}

std::string GdbTarget::write_registers(std::string_view digits) {
  if (digits.size() < read_registers().size()) {
    throw BadPacket();
  }
  const RegisterMap map = processor_.core().register_map();
  for (unsigned number = 0, count = general_registers(map); number < count; ++number) {
    const unsigned length = numbered_register(map, number).bits / 4;
    write_register(number, digits.substr(0, length));
    digits.remove_prefix(length);
  }
  return "OK";
}

// Reverses the bytes of each word outside the RAM for a big-endian core. A device's register is a
// number, which GDB wants in the core's byte order.
void GdbTarget::turn_registers(std::uint32_t address, std::string& bytes) const {
  if (processor_.core().register_map().is_big_endian &&
      !processor_.parameters().ram().contains(address) &&
      (processor_.port() == nullptr || !processor_.port()->serves(address))) {
    for (auto word = bytes.begin(); word < bytes.end();
         word += std::min<std::ptrdiff_t>(4, bytes.end() - word)) {
      std::reverse(word, word + std::min<std::ptrdiff_t>(4, bytes.end() - word));
    }
  }
}

std::string GdbTarget::read_memory(std::string_view place) const {
  AddressRange range = range_of(place);
  range.bytes = std::min<std::uint32_t>(range.bytes, GdbConnection::kMostPacketBytes);
  std::string bytes(range.bytes, '\0');
  bytes.resize(
      processor_.debug_access(tlm::TLM_READ_COMMAND, range.base, bytes_of(bytes[0]), range.bytes));
  if (bytes.empty()) {
    throw BadPacket();
  }
  turn_registers(range.base, bytes);
  return to_hex(bytes);
}

std::string GdbTarget::write_memory(std::string_view place, std::string bytes) {
  const AddressRange range = range_of(place);
  turn_registers(range.base, bytes);
  if (range.bytes != bytes.size() ||
      processor_.debug_access(tlm::TLM_WRITE_COMMAND, range.base, bytes_of(bytes[0]),
                              range.bytes) != range.bytes) {
    throw BadPacket();
  }
  return "OK";
}

}  // namespace nocvp
