// How a GdbServer answers each packet. An empty reply says that it does not know one.

#include <algorithm>

#include "platform/observe/debug/gdb_server.h"
#include "platform/observe/debug/gdb_target.h"
#include "platform/observe/debug/hex.h"

namespace nocvp {

std::string GdbServer::id_of(const Thread& thread) {
  return fmt::format("p{:x}.{:x}", thread.process, raw(thread.node) + 1);
}

// Returns the threads that an id names, of which there is at least one. In pPROCESS.THREAD either
// part may be left out, and -1 and 0 match any.
std::vector<GdbServer::Thread*> GdbServer::threads_named(std::string_view id) {
  const auto number = [](std::string_view digits) {
    return digits.empty() || digits == "-1" ? 0 : hex_number(digits);
  };
  const std::uint64_t process = take_prefix(id, "p") ? number(take_field(id, '.')) : 0;
  const std::uint64_t wanted = number(id);
  std::vector<Thread*> found;
  for (auto& [node, thread] : threads_) {
    if ((process == 0 || process == thread.process) && (wanted == 0 || wanted == raw(node) + 1)) {
      found.push_back(&thread);
    }
  }
  if (found.empty()) {
    throw BadPacket();
  }
  return found;
}

std::optional<std::string> GdbServer::answer(std::string_view packet) {
  GdbTarget target(chip_, current_->node);
  const char command = packet.empty() ? ' ' : packet.front();
  packet.remove_prefix(packet.empty() ? 0 : 1);
  switch (command) {
    case '?': return stop_reply_;
    case 'g': return target.read_registers();
    case 'G': return target.write_registers(packet);
    case 'p': return target.read_register(hex_number(packet));
    case 'P': {
      const std::uint64_t number = hex_number(take_field(packet, '='));
      return target.write_register(number, packet);
    }
    case 'm': return target.read_memory(packet);
    case 'M':
    case 'X': {
      const std::string_view place = take_field(packet, ':');
      return target.write_memory(place, command == 'M' ? from_hex(packet) : std::string(packet));
    }
    case 'Z':
    case 'z': return set_point(packet, command == 'Z');
    case 'H':
      if (take_prefix(packet, "g")) {
        const std::vector<Thread*> named = threads_named(packet);
        current_ = std::count(named.begin(), named.end(), current_) != 0 ? current_ : named.front();
      }
      return "OK";
    case 'T': return threads_named(packet).empty() ? "E01" : "OK";
    case 'c': return resume("c");
    case 's': return resume("s:" + id_of(*current_) + ";c");
    case 'D':
      // GDB detaches from one process at a time, and the chip can only go on as a whole.
      if (take_prefix(packet, ";") && ++detached_ < programs_.size()) {
        points_.erase(hex_number(packet));
        return "OK";
      }
      connection_.send("OK");
      leave();
      return std::nullopt;
    case 'k':
      was_killed_ = true;
      leave();
      return std::nullopt;
    case 'q': return answer_query(packet);
    case 'v': return answer_verbose(packet);
    default: return "";
  }
}

std::optional<std::string> GdbServer::answer_verbose(std::string_view packet) {
  if (packet == "Cont?") {
    return "vCont;c;C;s;S";
  }
  if (take_prefix(packet, "Cont;")) {
    return resume(packet);
  }
  if (take_prefix(packet, "Kill")) {
    connection_.send("OK");
    return answer("k");
  }
  return "";
}

// Resumes threads by a list of vCont actions, in which the first that names a thread holds for it.
// All PEs move, but only those that are resumed can stop the chip.
std::optional<std::string> GdbServer::resume(std::string_view actions) {
  for (auto& entry : threads_) {
    entry.second.is_resumed = entry.second.is_stepping = false;
  }
  while (!actions.empty()) {
    std::string_view action = take_field(actions, ';');
    const std::string_view kind = take_field(action, ':').substr(0, 1);
    for (Thread* const thread : threads_named(action)) {
      if (!std::exchange(thread->is_resumed, true)) {
        thread->is_stepping = kind == "s" || kind == "S";
      }
      if (thread->is_stepping && chip_.processor(thread->node).halt() && !has_ended_) {
        current_ = thread;
        return stop_reply_ = fmt::format("T02thread:{};", id_of(*thread));
      }
    }
  }
  const auto resumed = std::find_if(threads_.begin(), threads_.end(),
                                    [](const auto& each) { return each.second.is_resumed; });
  current_ = current_->is_resumed || resumed == threads_.end() ? current_ : &resumed->second;
  return std::nullopt;
}

std::string GdbServer::set_point(std::string_view packet, bool is_set) {
  const std::uint64_t kind = hex_number(take_field(packet, ','));
  const std::uint64_t address = hex_number(take_field(packet, ','));
  const Point point{kind, address, hex_number(take_field(packet, ';'))};
  if (kind > kAccessWatch) {
    return "";
  }
  if (is_set) {
    points_[current_->process].insert(point);
  } else {
    points_[current_->process].erase(point);
  }
  return "OK";
}

std::string GdbServer::answer_query(std::string_view packet) {
  if (take_prefix(packet, "Supported")) {
    return fmt::format(
        "PacketSize={:x};multiprocess+;swbreak+;hwbreak+;vContSupported+;qXfer:features:read+;"
        "qXfer:threads:read+;qXfer:exec-file:read+",
        GdbConnection::kMostPacketBytes);
  }
  if (take_prefix(packet, "Xfer:")) {
    return transfer(packet);
  }
  if (take_prefix(packet, "Rcmd,")) {
    return to_hex(GdbTarget(chip_, current_->node).monitor(from_hex(packet)));
  }
  if (take_prefix(packet, "Attached")) {
    return "1";
  }
  return packet == "C" ? "QC" + id_of(*current_) : "";
}

std::string GdbServer::transfer(std::string_view packet) const {
  const std::string_view object = take_field(packet, ':');
  take_field(packet, ':');
  const std::string_view annex = take_field(packet, ':');
  const std::uint64_t offset = hex_number(take_field(packet, ','));
  const std::uint64_t length =
      std::min<std::uint64_t>(hex_number(packet), GdbConnection::kMostPacketBytes / 2);
  std::string whole;
  if (object == "features") {
    whole = GdbTarget(chip_, current_->node).description();
  } else if (object == "threads") {
    whole = "<threads>";
    for (const auto& [node, thread] : threads_) {
      whole += fmt::format(R"(<thread id="{}">{}</thread>)", id_of(thread),
                           GdbTarget(chip_, node).state());
    }
    whole += "</threads>";
  } else if (object == "exec-file") {
    const std::uint64_t process = annex.empty() ? current_->process : hex_number(annex);
    if (process - 1 >= programs_.size()) {
      throw BadPacket();
    }
    whole = programs_[process - 1]->file.string();
  } else {
    return "";
  }
  const std::string part = whole.substr(std::min<std::uint64_t>(offset, whole.size()), length);
  return (offset + part.size() < whole.size() ? "m" : "l") + part;
}

}  // namespace nocvp
