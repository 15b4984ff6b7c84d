#include "platform/observe/debug/gdb_target.h"

#include "hw/memory/core_port.h"

#include <algorithm>

#include "hw/ni/ni_registers.h"
#include "platform/observe/debug/gdb_connection.h"
#include "platform/observe/debug/hex.h"

namespace nocvp {
namespace {

std::uint32_t in_target_order(const RegisterMap& map, std::uint32_t value) {
  return map.is_big_endian ? value : __builtin_bswap32(value);
}

unsigned general_registers(const RegisterMap& map) {
  return std::count_if(map.registers.begin(), map.registers.end(),
                       [](const auto& each) { return each.is_general; });
}

AddressRange memory_range(std::string_view place) {
  // GDB extends the sign of a MIPS address.
  const auto address = static_cast<std::uint32_t>(hex_number(take_field(place, ',')));
  return {address, static_cast<std::uint32_t>(std::min<std::uint64_t>(
                       hex_number(place), GdbConnection::kMostPacketBytes))};
}

}  // namespace

std::string GdbTarget::description() const {
  const RegisterMap map = processor_.core().register_map();
  std::map<std::string, std::string> features;
  for (const RegisterMap::Register& each : map.registers) {
    const bool is_float = each.name[0] == 'f' && std::isdigit(each.name[1]) != 0;
    const char* const other_type = each.name == "pc" && !map.is_big_endian ? "code_ptr" : "int";
    features[each.feature] +=
        fmt::format(R"(<reg name="{}" bitsize="32" regnum="{}" type="{}"/>)", each.name,
                    each.number, is_float ? "ieee_single" : other_type);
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

std::string GdbTarget::monitor(std::string_view command) const {
  const std::string cycle = fmt::format("cycle {}\n", raw(chip_.fabric().clock.now()));
  const auto read = [&](std::uint32_t offset) {
    std::uint32_t value = 0;
    processor_.debug_access(tlm::TLM_READ_COMMAND, kNiRange.base + offset, bytes_of(value),
                            sizeof value);
    return value;
  };
  const DmaNi& ni = *chip_.tile(node_).dma_ni();
  const std::optional<MessageHeader> sent = ni.message_being_sent();
  const std::optional<MessageHeader> waiting = ni.waiting_message();
  std::string interface = fmt::format(
      "NI of PE {}: status {:#x}, interrupt enable {:#x}\n  sending: {}\n  waiting: {}\n  unread "
      "messages: {}\n",
      raw(node_), read(NI_STATUS), read(NI_IRQ_ENABLE),
      sent ? fmt::format("{} bytes to node {}", sent->bytes, sent->destination) : "nothing",
      waiting ? fmt::format("{} bytes from node {}", waiting->bytes, waiting->source) : "nothing",
      ni.unread_messages());
  if (command.empty()) {
    return cycle + interface;
  }
  if (command == "cycle" || command == "ni") {
    return command == "ni" ? interface : cycle;
  }
  return "monitor cycle   the chip's cycle\nmonitor ni      the network interface of this thread's "
         "PE\n";
}

void GdbTarget::require_register(const RegisterMap& map, std::uint64_t number) const {
  if (std::none_of(map.registers.begin(), map.registers.end(),
                   [&](const auto& each) { return each.number == number; })) {
    throw BadPacket();
  }
}

std::string GdbTarget::read_registers() const {
  const RegisterMap map = processor_.core().register_map();
  std::string digits;
  for (unsigned number = 0; number < general_registers(map); ++number) {
    digits += fmt::format("{:08x}", in_target_order(map, processor_.core().read_register(number)));
  }
  return digits;
}

std::string GdbTarget::read_register(std::uint64_t number) const {
  const RegisterMap map = processor_.core().register_map();
  require_register(map, number);
  return fmt::format("{:08x}", in_target_order(map, processor_.core().read_register(number)));
}

// Writing the value that a register already has changes nothing, not even a delay slot or a sleep.
std::string GdbTarget::write_register(std::uint64_t number, std::string_view digits) {
  const RegisterMap map = processor_.core().register_map();
  require_register(map, number);
  if (digits.size() != 8) {
    throw BadPacket();
  }
  if (const std::uint32_t value = in_target_order(map, hex_number(digits));
      value != processor_.core().read_register(number)) {
    processor_.write_register(number, value);
  }
  return "OK";
}

std::string GdbTarget::write_registers(std::string_view digits) {
  const std::size_t count = general_registers(processor_.core().register_map());
  if (digits.size() < 8 * count) {
    throw BadPacket();
  }
  for (std::size_t number = 0; number < count; ++number) {
    write_register(number, digits.substr(8 * number, 8));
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
  const AddressRange range = memory_range(place);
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
  const AddressRange range = memory_range(place);
  turn_registers(range.base, bytes);
  if (range.bytes != bytes.size() ||
      processor_.debug_access(tlm::TLM_WRITE_COMMAND, range.base, bytes_of(bytes[0]),
                              range.bytes) != range.bytes) {
    throw BadPacket();
  }
  return "OK";
}

}  // namespace nocvp
